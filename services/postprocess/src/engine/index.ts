export { analyze, proposeLimit, withLimits } from "./analysis.ts";
export { type SplitFile, split } from "./combined/splitter.ts";
export { describeOutput } from "./generated/describe-output.ts";
export { openInputs } from "./inputs/open-inputs.ts";
export type { InputDefinition, InputOptions } from "./inputs/options.ts";
export type { Format } from "./layout/model.ts";
export {
  eventsExtension,
  exceptionsExtension,
  isOutputName,
  totalsExtension,
} from "./profile/output-names.ts";
export { overlay } from "./profile/overlay.ts";
export { type Plan, planOf } from "./profile/plan.ts";
export { parseProfile, profileToJson } from "./profile/profile-file.ts";
export { checkLayouts, type RunOptions, type RunStep, run } from "./run.ts";
export { isFileEvent, type Source } from "./source.ts";
