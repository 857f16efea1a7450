// Where a load's records go: a locked file's next generation, or in a test nowhere.
import type { FileParameters } from "@inverta/catalog";
import { buildGeneration, type NewRecord, parametersFromMessage } from "@inverta/store";
import { type BuildOptions, type Duplicates, isnsOf, tryGeneration } from "@inverta/store/moving";
import { type FileId, lockFile, type Replacement, switchGeneration } from "../../file-lock.ts";
import type { Parts } from "../../parts.ts";
import type { NamedLayout } from "../formats/contract.ts";
import type { TransferredFile } from "../formats/transfer/reader.ts";
import { openSourceFiles } from "../source-files.ts";

export interface Target extends NamedLayout {
  readonly file: number;
  readonly parameters: FileParameters;
  readonly topIsn: number;
  /** It must be committed even with no records. */
  readonly isNew: boolean;
  /** Also aborts if the lock is lost. */
  readonly signal: AbortSignal;
  existingIsns(): AsyncIterable<Uint32Array> | Iterable<Uint32Array>;
  build(
    records: AsyncIterable<NewRecord[]>,
    options: BuildOptions & { duplicates: Duplicates },
  ): Promise<void>;
  commit(built: Parameters<typeof switchGeneration>[2]): Promise<void>;
  release(): Promise<void>;
}

/**
 * Live tables are never touched: the records go into a new generation, which becomes the file with one log
 * entry. Whoever dies before that leaves a generation that no file uses, and the nucleus drops it.
 */
export async function lockedTarget(
  { catalog, nuclei }: Parts,
  request: FileId & { replacement?: Replacement | undefined },
  signal: AbortSignal,
): Promise<Target & { generation: number }> {
  const lock = await lockFile(nuclei, request, signal);
  const isNew = request.replacement !== undefined;
  const current = isNew ? 0 : lock.current;
  const { file, layout, naming, topIsn } = lock;
  return {
    ...{ file, layout, naming, topIsn, isNew, signal: lock.signal, generation: lock.next },
    parameters: parametersFromMessage(lock.parameters),
    existingIsns: () => (isNew ? [] : isnsOf(catalog.sql, current)),
    build: (records, options) =>
      buildGeneration(catalog, { ...lock, current }, records, options).catch((error: unknown) => {
        lock.signal.throwIfAborted();
        throw error;
      }),
    commit: (built) => switchGeneration(nuclei, lock, built, signal),
    release: async () => lock.release(),
  };
}

export async function trialTarget(
  parts: Parts,
  { database, file }: FileId,
  signal: AbortSignal,
): Promise<Target> {
  const { files, close } = await openSourceFiles(parts, database, [file], signal);
  const [{ layout, naming, tables }] = files;
  const { parameters, topIsn, sql, generation } = tables;
  return {
    ...{ file, layout, naming, parameters, topIsn, isNew: false, signal },
    existingIsns: () => isnsOf(sql, generation),
    build: (records, options) =>
      tryGeneration(parts.catalog, { layout, current: generation }, records, options),
    commit: async () => {},
    release: close,
  };
}

/** For a file that would be defined by what the input carries. */
export function newTrialTarget(
  { catalog }: Parts,
  file: number,
  given: TransferredFile,
  signal: AbortSignal,
): Target {
  const { layout, naming } = given;
  return {
    ...{
      file,
      layout,
      naming,
      parameters: parametersFromMessage(given.parameters),
      topIsn: 0,
      isNew: true,
      signal,
    },
    existingIsns: () => [],
    build: (records, options) => tryGeneration(catalog, { layout, current: 0 }, records, options),
    commit: async () => {},
    release: async () => {},
  };
}
