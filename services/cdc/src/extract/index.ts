export { ExtractFileWriter, readExtractFile } from "./extract-file.ts";
export { type FileTotals, PrimaryOutput, type PrimaryOutputOptions } from "./phase-two.ts";
