// The report model. It does no I/O, so a stored command log can be replayed without a server.
export { checkDefinition } from "./definition/check.ts";
export { formatFields, parseFields } from "./definition/field-text.ts";
export { findReport } from "./definition/names.ts";
export { layoutOf } from "./definition/plan.ts";
export { nearest } from "./nearest.ts";
export { Replay } from "./replay.ts";
export { suppliedReports } from "./supplied-reports.ts";
export { tableOf } from "./table.ts";
