export { CipherKey, stretchSecret } from "./cipher/cipher-key.ts";
export { clearFieldsOf, RecordCipher } from "./cipher/record-cipher.ts";
export type { Completion } from "./completion/completion.ts";
export type { HyperExit, HyperExits, HyperInput, HyperValue, HyperValues } from "./completion/hyper-exit.ts";
export type { SystemValues } from "./completion/system-fields.ts";
export type { Descriptor, IndexEntry } from "./descriptors/descriptor.ts";
export { highKeyOf, partitionKeyOf } from "./descriptors/partition-key.ts";
export type { SortKey } from "./descriptors/sort-key.ts";
export type { ElementaryField, Group, LayoutField, PeriodicGroup } from "./fields.ts";
export { defaultCodePage, FileLayout, type FileLayoutOptions } from "./file-layout.ts";
export { compileFormatBuffer, type FormatBuffer } from "./format-buffer/format-buffer.ts";
export { imageFdtVersion, NewerImageError } from "./image.ts";
export { checkedInput, recordFromJson } from "./json/from-json.ts";
export { definedDigits, type JsonScalar, valueToJson } from "./json/json-value.ts";
export type { JsonNames } from "./json/key-reader.ts";
export { effectiveMeaning, namedValueToJson } from "./json/named-value.ts";
export { type CompressedLine, plainLineReader } from "./json/plain-line.ts";
export { isnMax, parseRecordLine, type RecordLine } from "./json/record-line.ts";
export { type JsonRecord, type JsonValue, recordToJson } from "./json/to-json.ts";
export { LargeObjectAccess } from "./large-objects/access.ts";
export {
  type Chunk,
  type LargeObjectReference,
  referenceOf,
  referencesIn,
} from "./large-objects/reference.ts";
export { moveToChunks } from "./large-objects/writing.ts";
export { chunkBytesMax, imageBytesMax, keyBytesMax, recordBufferBytesMax } from "./limits.ts";
export { type Meaning, Naming } from "./naming/naming.ts";
export { type FieldValue, occurrencesOf, type RecordValues, valuesOf } from "./record-values.ts";
export { type Constraint, keysMatch } from "./relations/constraint.ts";
export { type JoinField, joinFields } from "./relations/join.ts";
export type { Coupling } from "./search-buffer/coupling.ts";
export type { Criterion } from "./search-buffer/criterion.ts";
export type { KeyRange } from "./search-buffer/key-range.ts";
export {
  compileSearchBuffer,
  type DescriptorRange,
  type SearchBuffer,
} from "./search-buffer/search-buffer.ts";
export { storeFloat, storeInteger, storeText } from "./values/stored-value.ts";
