import { Code, ConnectError } from "@connectrpc/connect";
import type { FileLayout, Naming } from "@inverta/record";
import { compileDefinition, definitionFromMessage } from "@inverta/store";
import type { Nuclei, NucleusClient } from "./nuclei.ts";

export interface FileId {
  database: number;
  file: number;
}

/** A nucleus's promise that a file stays as it is. It lasts as long as the call that took it. */
export interface FileLock extends FileId {
  nucleus: NucleusClient;
  layout: FileLayout;
  naming: Naming;
  topIsn: number;
  /** The generation that holds the records, and the one to build. */
  current: number;
  next: number;
  /** Aborts when the lock ends. */
  signal: AbortSignal;
  release(): void;
}

export function lockFile(nuclei: Nuclei, { database, file }: FileId, signal: AbortSignal): Promise<FileLock> {
  return nuclei.ask(database, signal, async (nucleus) => {
    const ended = new AbortController();
    const held = AbortSignal.any([signal, ended.signal]);
    const messages = nucleus.lockFile({ file }, { signal: held })[Symbol.asyncIterator]();
    const first = await messages.next();
    const status = first.done ? undefined : first.value.file;
    const stopped = new ConnectError(`the nucleus of database ${database} stopped`, Code.Unavailable);
    const release = (): void => ended.abort(stopped);
    messages.next().then(release, release);
    if (!status?.definition) throw stopped;
    const { layout, naming } = compileDefinition(definitionFromMessage(status.definition));
    return {
      database,
      file,
      nucleus,
      layout,
      naming,
      topIsn: Number(status.topIsn),
      current: Number(first.value.currentGeneration),
      next: Number(first.value.nextGeneration),
      signal: held,
      release,
    };
  });
}

/** Makes the generation built under the lock the file's contents. */
export async function switchGeneration(
  nuclei: Nuclei,
  lock: FileLock,
  built: { topIsn: bigint; recordsLoaded: bigint },
  signal: AbortSignal,
): Promise<void> {
  lock.signal.throwIfAborted();
  try {
    await lock.nucleus.switchGeneration({ file: lock.file, generation: BigInt(lock.next), ...built });
  } catch (error) {
    if (ConnectError.from(error).code === Code.FailedPrecondition) throw error;
    // Only the reply may have been lost. A new lock is granted after any switch, and tells which it was.
    lock.release();
    const probe = await lockFile(nuclei, lock, signal).catch(() => undefined);
    probe?.release();
    if (probe?.current === lock.next) return;
    if (probe?.current === lock.current) throw lock.signal.reason;
    throw new ConnectError(
      `the nucleus stopped at the end of the load; file ${lock.file} has either all of its records or none`,
      Code.Unknown,
    );
  }
}
