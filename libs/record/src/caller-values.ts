// Single values, for a caller that writes and reads its own buffers.
export type { Source } from "./descriptors/source.ts";
export { elementaryFieldsOf, plainType, type SlotField, type ValueType } from "./fields.ts";
export { type PartialRecord, partialRecordFromJson } from "./json/from-json.ts";
export { definedDigits, scalarFromJson } from "./json/json-value.ts";
export { effectiveMeaning, namedValueToJson, plainJson } from "./json/named-value.ts";
export { referenceOf, referenceValue } from "./large-objects/reference.ts";
export { longValueBytesMax } from "./limits.ts";
export { type FieldName, type Meaning, shortFieldName } from "./naming/naming.ts";
export {
  absentValue,
  compactValues,
  emptySlot,
  type Slot,
  slotsEqual,
  trimOccurrences,
} from "./record-values.ts";
export { type BufferForm, bufferForm, impliedForm } from "./values/buffer-form.ts";
export { dateTimeToCaller, daylightOf } from "./values/date-time.ts";
export { BufferReader, valueFromBuffer } from "./values/from-buffer.ts";
export { loadFloat, loadInteger, padValue, storedPage } from "./values/stored-value.ts";
export { bufferPage, integerToBuffer, textToBuffer, valueToBuffer, withPrefix } from "./values/to-buffer.ts";
