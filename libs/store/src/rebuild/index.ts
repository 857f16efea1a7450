export { catchUp } from "./catch-up.ts";
export { type Rebuild, rebuildGeneration } from "./rebuild-generation.ts";
export { RecordCopier } from "./record-copier.ts";
export { findConflicts, type UniqueConflict } from "./unique-conflicts.ts";
