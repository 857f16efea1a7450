export { checkConstraint, checkUnique } from "./check-lists.ts";
export { checkRecords } from "./check-records.ts";
export { checkTables, lacksTables } from "./check-tables.ts";
export { type CheckedFile, isChosen } from "./checked-file.ts";
export type { Finding, FindingKind } from "./finding.ts";
export { type OpenFiles, openFiles } from "./open-files.ts";
