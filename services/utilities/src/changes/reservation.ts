import { Code, ConnectError } from "@connectrpc/connect";
import type { ReserveFileResponse, SwitchRebuiltFileResponse } from "@inverta/api/nucleus/v1/nucleus";
import type { RebuildFileRequest } from "@inverta/api/utilities/v1/rebuild";
import type { Job } from "../jobs/job.ts";
import type { NucleusClient } from "../nuclei.ts";
import type { Parts } from "../parts.ts";

/** A nucleus's promise that a file's definition stays as it is. It lasts as long as the call that took it. */
export interface Reservation extends Pick<ReserveFileResponse, "files" | "detail"> {
  database: number;
  nucleus: NucleusClient;
  /** Aborts when it ends. */
  signal: AbortSignal;
  release(): void;
}

const refusals = [Code.FailedPrecondition, Code.InvalidArgument];

export function reserveFile(
  { nuclei }: Parts,
  { signal: cancelled, row }: Job,
  { database, file, change }: RebuildFileRequest,
): Promise<Reservation> {
  return nuclei.ask(database, cancelled, async (nucleus) => {
    const ended = new AbortController();
    const signal = AbortSignal.any([cancelled, ended.signal]);
    const messages = nucleus
      .reserveFile({ file, change, user: row.user }, { signal })
      [Symbol.asyncIterator]();
    const first = await messages.next();
    const message = `the nucleus of database ${database} stopped, so nothing was changed`;
    const stopped = new ConnectError(message, Code.Unavailable);
    const release = (): void => ended.abort(stopped);
    messages.next().then(release, release);
    if (first.done) throw stopped;
    return { files: first.value.files, detail: first.value.detail, database, nucleus, signal, release };
  });
}

/** One attempt. A cancel does not cut it short, so that the job can tell how it ended. */
export async function trySwitch(
  { catalog, nuclei, service }: Parts,
  { database, nucleus, files: [first], signal, release }: Reservation,
  position: number,
  notUnique: string[],
): Promise<Pick<SwitchRebuiltFileResponse, "conflicts"> & { isDone: boolean }> {
  const generation = first?.nextGeneration ?? 0n;
  signal.throwIfAborted();
  try {
    const response = await nucleus.switchRebuiltFile({ generation, position: BigInt(position), notUnique });
    return { isDone: response.position !== undefined, conflicts: response.conflicts };
  } catch (error) {
    if (refusals.includes(ConnectError.from(error).code)) throw error;
    // Only the reply may have been lost. Once a nucleus has flushed its log, the catalog tells.
    release();
    const file = first?.next?.file ?? 0;
    await nuclei
      .ask(database, service.signal, (active) => active.flushBuffers({}))
      .catch(() => {
        const message = `the nucleus stopped during the switch; inverta file history tells whether file ${file} was changed`;
        throw new ConnectError(message, Code.Unknown);
      });
    if ((await catalog.files.find(database, file))?.generation !== Number(generation)) throw error;
    return { isDone: true, conflicts: [] };
  }
}
