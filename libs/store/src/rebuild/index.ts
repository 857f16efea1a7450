export { type Rebuild, rebuildGeneration } from "./rebuild-generation.ts";
export { RecordCopier } from "./record-copier.ts";
