export type { Mode } from "./modes.ts";
export { type Format, type Output, type RunStep, run } from "./run.ts";
export type { Change, Source } from "./source.ts";
