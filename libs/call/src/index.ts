export type { Overrides } from "./buffer-scanner.ts";
export { faultInNames, nameCharactersMax, numberNames, textNames } from "./client-names.ts";
export { commandName } from "./command-name.ts";
export type { Comparator } from "./comparator.ts";
export { type Abd, abdBytes, answerAbd, badBufferLength, readAbd } from "./control-block/abd.ts";
export {
  type Acb,
  type AcbBuffers,
  acbBufferLetters,
  answerAcb,
  readAcb,
  wipeAcbSecrets,
} from "./control-block/acb.ts";
export { answerAcbx, readAcbx } from "./control-block/acbx.ts";
export {
  architectureOf,
  commandIdInteger,
  integerCommandId,
  namesFromCaller,
  reorderWords,
} from "./control-block/architecture.ts";
export { type BlockKind, detectBlock } from "./control-block/detect.ts";
export {
  type BlockInput,
  type BlockOutput,
  errorBufferNumber,
} from "./control-block/fields.ts";
export { readSubcommands, type Subcommand } from "./control-block/multi-call.ts";
export {
  type Aspect,
  type FieldElement,
  type FormatBufferSyntax,
  type FormatCondition,
  type FormatElement,
  type FormatList,
  type IndexRange,
  parseFormatBuffer,
  type Segment,
} from "./format-buffer-syntax.ts";
export { type AccessList, type FileUsage, type OpenBuffer, parseOpenBuffer } from "./open-buffer.ts";
export {
  type BufferLetter,
  type Edition,
  Response,
  type ResponseDetails,
  ResponseError,
} from "./response.ts";
export { describeResponse } from "./response-text.ts";
export { RoutingSubcode } from "./routing-subcodes.ts";
export {
  type Connector,
  type FieldTerm,
  parseSearchBuffer,
  type SearchBufferSyntax,
  type SearchTerm,
  type SoftCoupling,
} from "./search-buffer-syntax.ts";
export { wallClockMicros } from "./wall-clock.ts";
