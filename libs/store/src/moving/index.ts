export { type BuildOptions, type StoredForm, storedForm } from "../generation-builder.ts";
export type { FileSnapshot } from "../snapshot.ts";
export type { Duplicate, Duplicates } from "./duplicates.ts";
export { type IsnRanges, isnsOf } from "./isn-ranges.ts";
export {
  countRecords,
  type ListedRecord,
  recordsAsStored,
  recordsByDescriptor,
  recordsWithin,
} from "./scans.ts";
export { tryGeneration } from "./trial.ts";
