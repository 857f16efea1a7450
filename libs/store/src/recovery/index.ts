export { FileScope } from "./file-scope.ts";
export { loadSave } from "./load-save.ts";
export { moveStagedFile } from "./move-file.ts";
export { namesThrough, type ObjectNames, withObjects } from "./object-names.ts";
export { type LoggedChunk, type LogStretch, regenerate } from "./regenerate.ts";
export { chainOf, mergedFrames, type SaveSource } from "./save-chain.ts";
export {
  catalogueEntry,
  decodeSave,
  encodeSave,
  type Frame,
  type NewFrame,
  readSaveHeader,
} from "./save-format.ts";
export { type ChangesSince, SaveSnapshot } from "./save-snapshot.ts";
export {
  checksumOf,
  damaged,
  decodeSegment,
  encodeSegment,
  firstPositionIn,
  folderOf,
  historyIn,
  originFromMessage,
  originToMessage,
  type SegmentContent,
  segmentName,
} from "./segment-format.ts";
export { deleteDatabase, discardStaging, Staging } from "./staging.ts";
