import { type FileEvent, FileEventKind } from "@inverta/api/plog/v1/log_entry";
import type { Catalog } from "@inverta/catalog";
import type { HyperExits } from "@inverta/record";
import { type Definitions, definitionFromMessage, layoutOf } from "../definitions.ts";
import { createEmptyGeneration } from "../generations.ts";
import { rebuildGeneration } from "./rebuild-generation.ts";
import { RecordCopier } from "./record-copier.ts";

/** A database that no nucleus serves. Its tables hold every entry before the event. */
interface Replay {
  catalog: Catalog;
  definitions: Definitions;
  database: number;
  hyperExits: HyperExits;
  signal: AbortSignal;
}

const { DEFINED, REFRESHED, REDEFINED, DELETED, REBUILT, RENUMBERED, LOADED, REPLACED } = FileEventKind;

/**
 * Builds the generation that an event of another history needs, and returns the event to flush in its place.
 * Undefined means that the event's records are not in the log. The next nucleus drops the tables left over.
 */
export async function replayFileEvent(replay: Replay, event: FileEvent): Promise<FileEvent | undefined> {
  if (event.kind === LOADED || event.kind === REPLACED) return undefined;
  return { ...event, generation: BigInt(await generationFor(replay, event)) };
}

async function generationFor(
  { catalog, definitions, database, hyperExits, signal }: Replay,
  { kind, definition, previous }: FileEvent,
): Promise<number> {
  if (!definition) throw new Error("a file event names no file");
  if (kind === DEFINED || kind === REFRESHED) {
    const generation = await catalog.files.reserveGeneration(database);
    await createEmptyGeneration(catalog, generation);
    return generation;
  }
  // It needs no tables, and after a renumbering the file is gone already.
  if (kind === DELETED) return 0;
  const { file } = previous ?? definition;
  const present = await catalog.files.find(database, file);
  if (!present) throw new Error(`the log changes file ${file}, which database ${database} does not have`);
  if (kind === REDEFINED) return present.generation;
  if (kind !== REBUILT && kind !== RENUMBERED)
    throw new Error(`file event ${kind} is of a kind written by a newer Inverta`);
  const target = { file: definition.file, layout: layoutOf(definitionFromMessage(definition)) };
  const copier = new RecordCopier(await definitions.get(file, present.version), target, hyperExits);
  const next = await catalog.files.reserveGeneration(database);
  await rebuildGeneration(catalog, { database, file, current: present.generation, next, copier }, () =>
    signal.throwIfAborted(),
  );
  return next;
}
