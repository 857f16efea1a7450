import { tmpdir } from "node:os";
import { create } from "@bufbuild/protobuf";
import { FileParametersSchema } from "@inverta/api/catalog/v1/catalog";
import type { SplitFileRequest } from "@inverta/api/utilities/v1/split";
import type { Partition, PartitionedFile } from "@inverta/catalog";
import { SpillFile } from "@inverta/sort";
import { checkVirtualFile, IsnFormat, withHome } from "@inverta/store/partitioning";
import { lockFile } from "../file-lock.ts";
import type { Job } from "../jobs/job.ts";
import { Intake } from "../moving/formats/intake.ts";
import { records } from "../moving/job-report.ts";
import { fill } from "../moving/load/fill.ts";
import { lockedTarget, type Target } from "../moving/load/target.ts";
import { openSourceFiles, type SourceFile } from "../moving/source-files.ts";
import type { Parts } from "../parts.ts";
import type { MadePartition } from "./leftovers.ts";
import { nameOf, planSplit } from "./plan.ts";
import { shareReader } from "./share-reader.ts";
import { type Share, shareOut } from "./shares.ts";

interface Built {
  partition: Partition;
  target: Target;
  count: number;
}

/**
 * Every partition is built unseen before the first becomes a file, and the partitioned file's definition is the
 * commit point. The source is locked throughout, and the job fails if that lock is lost.
 */
export async function splitFile(parts: Parts, job: Job, request: SplitFileRequest): Promise<void> {
  const { database, file } = request;
  await using held = new AsyncDisposableStack();
  job.beginStep("waiting for open transactions");
  const { signal, release } = await lockFile(parts.nuclei, { database, file }, job.signal);
  held.defer(release);
  // Only under the lock does the definition stay as it is checked.
  const planned = await planSplit(parts, request, signal);
  const { files, position, close } = await openSourceFiles(parts, database, [file], signal);
  held.defer(close);
  const [source] = files;
  const spill = await SpillFile.create<number>(parts.settings.workFolder ?? tmpdir());
  held.defer(() => spill.close());

  const built: Built[] = [];
  const made: MadePartition[] = [];
  for (const partition of planned.partitioning.partitions) {
    const replacement = {
      definition: { ...source.definition, file: partition.file },
      parameters: create(FileParametersSchema, source.parameters),
      overwrite: false,
    };
    const target = await lockedTarget(parts, { ...partition, replacement }, signal);
    held.defer(target.release);
    built.push({ partition, target, count: 0 });
    made.push({ database: partition.database, file: partition.file, generation: target.generation });
  }
  const shares = await shareOut(job, source, planned.partitioning, spill, signal);
  for (const [index, each] of built.entries()) {
    const intake = new Intake(shareReader(source, shares[index] as Share, each.target));
    const options = { exits: parts.hyperExits, stepPrefix: `partition ${index + 1} of ${built.length}: ` };
    each.count = (await fill(job, each.target, intake, options)).loaded;
  }

  job.beginStep("defining the partitions", built.length);
  await job.leaves({ made });
  // With the source's top ISN, new records sort after old ones of the same value, as they would have there.
  const topIsn = BigInt(source.tables.topIsn);
  const detail = `split from ${nameOf(request)}`;
  for (const { target, count } of built) {
    await target.commit({ topIsn, recordsLoaded: BigInt(count), detail, user: job.row.user });
    job.advance(1);
  }
  job.beginStep("defining the partitioned file");
  await parts.catalog.routing.change(async (state, changes) => {
    signal.throwIfAborted();
    checkVirtualFile(state, planned);
    await changes.putFile(withHome(state, planned));
  });
  report(job, source, planned, built);
  job.result.position = String(position);
}

function report(job: Job, source: SourceFile, planned: PartitionedFile, built: readonly Built[]): void {
  const { field } = planned.partitioning;
  const total = built.reduce((sum, { count }) => sum + count, 0);
  const from = nameOf({ database: job.row.database, file: source.definition.file });
  job.note(`Split ${records(total)} of ${from} into ${nameOf(planned)}, by ${field}.`);
  for (const { partition, count } of built) {
    const range = partition.high ? `up to ${partition.high.text}` : "the rest";
    job.note(`Partition ${partition.id}, ${range}: ${records(count)} in ${nameOf(partition)}.`);
  }
  const room = new IsnFormat(planned.partitioning).ownMax - source.tables.topIsn;
  job.note(`Each partition has room for ${room.toLocaleString("en-US")} more ISNs.`);
  job.note("The source takes updates again, which do not reach the partitions.");
  job.result = {
    records: total,
    partitions: built.map(({ partition: { id, database: db, file }, count }) => ({
      id,
      db,
      file,
      records: count,
    })),
  };
}
