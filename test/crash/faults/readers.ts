// Sets up all that follows the log, and in the end collects what each of them has.
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { TargetService } from "@inverta/api/cdc/v1/target";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { type JobRun, JobService, RunState } from "@inverta/api/postprocess/v1/job";
import { Format, Mode } from "@inverta/api/postprocess/v1/profile";
import { UtilityJobService } from "@inverta/api/utilities/v1/job";
import { VerifyService } from "@inverta/api/utilities/v1/verify";
import type { Client } from "@inverta/client";
import { toByteString } from "@inverta/encoding";
import { connectNats, streamNameOf } from "@inverta/events";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, recordToJson } from "@inverta/record";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import { waitFor } from "../../support/index.ts";
import { connectPostgres } from "../../support/postgres.ts";
import { definitions } from "./bank.ts";
import type { Change, Delta, Evidence, Row, Tables } from "./checker.ts";
import { patience, type Rig } from "./rig.ts";

const name = "bank";
const files = definitions.map(({ file }) => file);

export async function startReaders(rig: Rig): Promise<void> {
  const { cdc, postprocess } = rig.services;
  const nucleus = rig.api(NucleusService, (await rig.active()).service);
  for (const definition of definitions) await nucleus.defineFile(definition);
  await rig.api(SubscriptionService, cdc).subscribe({ name, database: 1, files });
  await rig
    .api(TargetService, cdc)
    .addTarget({ name, database: 1, files, url: rig.targetUrls[0], schema: name });
  const profile = { files: files.map((file) => ({ file })), format: Format.JSONL, mode: Mode.DELTA };
  await rig.api(JobService, postprocess).saveProfile({ name, profile });
}

export async function runProfile(rig: Rig, signal?: AbortSignal): Promise<void> {
  await Array.fromAsync(
    rig.api(JobService, rig.services.postprocess).runProfile({ name }, signal && { signal }),
  );
}

/** Waits for each reader to reach the end of the log, which must have stopped growing. */
export async function collect(rig: Rig, client: Client): Promise<Omit<Evidence, "attempts">> {
  const { plog, cdc, postprocess, utilities } = rig.services;
  const log = rig.api(PlogService, plog);
  const tables = await waitFor(() => readTables(client), patience);
  await waitFor(async () => {
    await log.switchLog({ database: 1 });
    const { endPosition, trimmedPosition } = await log.getLogStatus({ database: 1 });
    return trimmedPosition === endPosition;
  }, patience);
  await waitFor(
    async () => (await rig.api(SubscriptionService, cdc).getSubscription({ name })).subscription?.lag === 0n,
    patience,
  );
  await waitFor(
    async () => (await rig.api(TargetService, cdc).listTargets({})).targets[0]?.lag === 0n,
    patience,
  );
  await waitFor(() => runProfile(rig).then(() => true), patience);
  const { job: id } = await waitFor(
    () => rig.api(VerifyService, utilities).verify({ database: 1 }),
    patience,
  );
  const verified = (await Array.fromAsync(rig.api(UtilityJobService, utilities).watchJob({ id }))).at(
    -1,
  )?.job;
  const { runs } = await rig.api(JobService, postprocess).listRuns({ name, limit: 1000 });
  return {
    tables,
    findings: [
      ...(verified?.conditionCode === 0 ? [] : [verified?.problem ?? "", ...(verified?.report ?? [])]),
      ...(await Array.fromAsync(log.verifyLog({ database: 1 }))).flatMap(({ findings }) => findings),
    ],
    archive: await readArchive(rig),
    stream: await readStream(rig),
    target: await readTarget(rig),
    deltas: readDeltas(runs.filter(({ state }) => state === RunState.FINISHED).reverse()),
  };
}

async function readTables(client: Client): Promise<Tables> {
  await using session = client.session();
  const tables: Tables = {};
  for (const file of files) tables[file] = (await session.file(file).readAll().toArray()) as Row[];
  return tables;
}

/** The active log is empty by now. */
async function readArchive(rig: Rig): Promise<Change[]> {
  const layouts = definitions.map(
    ({ fdt }) => new FileLayout({ fdt: parseFdt(fdt), version: 1, edition: "open", codePage: 819 }),
  );
  const responses = await Array.fromAsync(
    rig.api(PlogService, rig.services.plog).readLog({ database: 1, afterPosition: 0n }),
  );
  return responses
    .flatMap(({ entries }) => entries)
    .flatMap(({ position, content }) =>
      (content.case === "transaction" ? content.value.changes : []).map(({ file, isn, before, after }) => {
        const layout = layouts[files.indexOf(file)] as FileLayout;
        const rowOf = (image: Uint8Array): Row | null =>
          image.length > 0
            ? { ISN: Number(isn), ...recordToJson(layout, layout.decompress(toByteString(image))) }
            : null;
        return {
          position: Number(position),
          file,
          isn: Number(isn),
          before: rowOf(before),
          after: rowOf(after),
        };
      }),
    );
}

async function readStream({ nats }: Rig): Promise<Change[]> {
  await using connection = await connectNats(nats.url);
  const changes: Change[] = [];
  if ((await (await jetstreamManager(connection)).streams.info(streamNameOf(name))).state.messages === 0)
    return changes;
  for await (const message of await (
    await jetstream(connection).consumers.get(streamNameOf(name))
  ).consume()) {
    const { source, before, after } = message.json<Change & { source?: Change }>();
    if (source)
      changes.push({ position: Number(source.position), file: source.file, isn: source.isn, before, after });
    if (message.info.pending === 0) break;
  }
  return changes;
}

async function readTarget({ targetUrls: [, url] }: Rig): Promise<Tables> {
  const sql = connectPostgres(url);
  const tables: Tables = {};
  for (const { file, name: table, fdt } of definitions) {
    const keys = ["ISN", ...parseFdt(fdt).fields.map((field) => field.name)];
    const rows = await sql`select * from ${sql(name)}.${sql(table.toLowerCase())} order by isn`;
    const rowOf = (row: Record<string, unknown>): Row =>
      Object.fromEntries(
        keys.map((key) => [key, (key === "ID" ? String : Number)(row[key.toLowerCase()])]),
      ) as Row;
    tables[file] = rows.map(rowOf);
  }
  return tables;
}

/** Goes by the folders, as a loader would, so that one without a finished run shows. */
function readDeltas(runs: JobRun[]): Delta[] {
  const root = dirname(runs[0]?.folder ?? "");
  return readdirSync(root)
    .filter((entry) => !entry.startsWith("."))
    .sort()
    .map((entry) => ({
      until: Number(
        runs.find(({ folder }) => basename(folder) === entry)?.summary?.untilPosition ?? Number.NaN,
      ),
      rows: files.flatMap((file) =>
        readFileSync(join(root, entry, `${file}.jsonl`), "utf8")
          .split("\n")
          .filter(Boolean)
          .map((line) => JSON.parse(line)),
      ),
    }));
}
