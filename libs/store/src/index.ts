export {
  appendLogBlock,
  decodeLogBlock,
  encodeLogBlock,
  type LogBlockRow,
  type LogPositions,
  logBytesAfter,
  readLogBlocks,
  readLogPositions,
  trimLog,
} from "./active-log.ts";
export { appendChunks, MissingChunkError, readChunkedRange, readChunks } from "./chunks.ts";
export { committedWithin } from "./committed-within.ts";
export {
  type CompiledDefinition,
  compileDefinition,
  Definitions,
  definitionFromMessage,
  definitionToMessage,
  editionFromMessage,
  editionToMessage,
  layoutOf,
  parametersFromMessage,
} from "./definitions.ts";
export { detailOf } from "./event-detail.ts";
export { type Fence, FencedError } from "./fence.ts";
export { type FileMeasures, measureFile } from "./file-measures.ts";
export { flushEntries } from "./flush.ts";
export { buildGeneration, type NewRecord } from "./generation-builder.ts";
export {
  beyondAllKeys,
  GenerationReader,
  indexedAccessParameters,
  type ListPlace,
  type ListSection,
  type ListValue,
  type StoredRecord,
  type ValueCount,
} from "./generation-reader.ts";
export { createEmptyGeneration, dropGeneration, invertedListTable } from "./generations.ts";
export { changedIndexEntries } from "./index-changes.ts";
export { isnBounds } from "./isn-bounds.ts";
export { discardLargeObjects, discardUncommittedObjects, keepLargeObjects } from "./large-objects.ts";
export { type Lag, lagMeter } from "./log-lag.ts";
export { newObjectsOf, readPrepared } from "./prepared.ts";
export { replayFileEvent } from "./rebuild/replay-file-event.ts";
export { collectReleasedObjects } from "./released-objects.ts";
export { openSnapshot, type Snapshot } from "./snapshot.ts";
export type { RowsWritten } from "./table-changes.ts";
export { applyUserId, isApplyUserId, nextUserId, readUserData, type UserData } from "./user-data.ts";
