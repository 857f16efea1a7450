import { toJsonString } from "@bufbuild/protobuf";
import { type JobRun, JobRunSchema } from "@inverta/api/postprocess/v1/job";
import type { Catalog } from "@inverta/catalog";
import type { NatsLink } from "@inverta/service";
import {
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamManager,
  jetstreamManager,
} from "@nats-io/jetstream";
import { describeRun } from "./describe-run.ts";
import type { RunFolders } from "./run-folders.ts";
import type { Runner } from "./runner.ts";

interface Parts {
  readonly catalog: Catalog;
  readonly nats: NatsLink;
  readonly folders: RunFolders;
  readonly runner: Runner;
}

const stream = "INVERTA_POSTPROCESS";
const subjectPrefix = "inverta.postprocess.finished";
const streamMessagesMax = 100_000;
const batchRuns = 100;
const headerBytes = 1024;

/** Publishes finished runs in order. The catalog remembers which are due, so an outage of NATS only delays them. */
export async function announceRuns(
  { catalog, nats, folders, runner }: Parts,
  signal: AbortSignal,
): Promise<void> {
  for (;;) {
    const connection = await nats.connection(signal);
    const manager = await jetstreamManager(connection, { checkAPI: false });
    await ensureStream(manager, nats.replicas);
    const due = await catalog.profileRuns.unannounced(batchRuns);
    let announced = 0;
    for (const run of due) {
      // Settling it will wake this loop again.
      if (!run.settled) break;
      const payload = payloadOf(describeRun(run, folders), (connection.info?.max_payload ?? 0) - headerBytes);
      await manager.jetstream().publish(`${subjectPrefix}.${run.profile}`, payload, { msgID: run.id });
      await catalog.profileRuns.mark(run.id, { announced: true });
      announced++;
    }
    if (announced > 0) runner.untidy.notify();
    if (announced < batchRuns) await runner.finished.wait(signal);
  }
}

async function ensureStream({ streams }: JetStreamManager, replicas: number): Promise<void> {
  try {
    await streams.info(stream);
  } catch (error) {
    if (!(error instanceof JetStreamApiError) || error.code !== JetStreamApiCodes.StreamNotFound) throw error;
    await streams.add({
      name: stream,
      subjects: [`${subjectPrefix}.*`],
      max_msgs: streamMessagesMax,
      num_replicas: replicas,
    });
  }
}

/** The summary of very many files can pass the server's limit. It is then left out, and ListRuns has it. */
function payloadOf(run: JobRun, bytesMax: number): Uint8Array {
  const encode = (message: JobRun): Uint8Array =>
    Buffer.from(toJsonString(JobRunSchema, message, { alwaysEmitImplicit: true }));
  const whole = encode(run);
  return whole.length <= bytesMax ? whole : encode({ ...run, summary: undefined });
}
