import { Code, ConnectError } from "@connectrpc/connect";
import type { FileDefinition, FileParameters } from "@inverta/api/catalog/v1/catalog";
import type { FileLayout, Naming } from "@inverta/record";
import { compileDefinition, definitionFromMessage } from "@inverta/store";
import type { Nuclei, NucleusClient } from "./nuclei.ts";

export interface FileId {
  database: number;
  file: number;
}

/** For a restore or an import: what the file, which need not exist, is to be. */
export interface Replacement {
  definition: FileDefinition;
  parameters: FileParameters | undefined;
  overwrite: boolean;
}

/** A nucleus's promise that a file stays as it is. It lasts as long as the call that took it. */
export interface FileLock extends FileId {
  nucleus: NucleusClient;
  /** With the FDT version that new images must name. */
  definition: FileDefinition;
  parameters: FileParameters | undefined;
  replacement: Replacement | undefined;
  /** It reads only the images of its own version. */
  layout: FileLayout;
  naming: Naming;
  topIsn: number;
  /** The generation that holds the records (0 if the file does not exist), and the one to build. */
  current: number;
  next: number;
  /** Aborts when the lock ends. */
  signal: AbortSignal;
  release(): void;
}

export function lockFile(
  nuclei: Nuclei,
  { database, file, replacement }: FileId & { replacement?: Replacement | undefined },
  signal: AbortSignal,
): Promise<FileLock> {
  return nuclei.ask(database, signal, async (nucleus) => {
    const ended = new AbortController();
    const held = AbortSignal.any([signal, ended.signal]);
    const request = {
      file,
      replacement: replacement?.definition,
      replacementParameters: replacement?.parameters,
      overwrite: replacement?.overwrite,
    };
    const messages = nucleus.lockFile(request, { signal: held })[Symbol.asyncIterator]();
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
      definition: status.definition,
      parameters: status.parameters,
      replacement,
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
  built: { topIsn: bigint; recordsLoaded: bigint; replacesRecords?: boolean; detail?: string; user?: string },
  signal: AbortSignal,
): Promise<void> {
  lock.signal.throwIfAborted();
  try {
    await lock.nucleus.switchGeneration({ file: lock.file, generation: BigInt(lock.next), ...built });
  } catch (error) {
    if ([Code.FailedPrecondition, Code.InvalidArgument].includes(ConnectError.from(error).code)) throw error;
    // Only the reply may have been lost. A new lock is granted after any switch, and tells which it was.
    lock.release();
    const replacement = lock.replacement && { ...lock.replacement, overwrite: true };
    const probe = await lockFile(nuclei, { ...lock, replacement }, signal).catch(() => undefined);
    probe?.release();
    if (probe?.current === lock.next) return;
    if (probe?.current === lock.current) throw lock.signal.reason;
    throw new ConnectError(
      `the nucleus stopped at the end of the load; file ${lock.file} has either all of its records or none`,
      Code.Unknown,
    );
  }
}
