export { addConstraints, addFields, dropConstraints } from "./changes/additions.ts";
export { changeField, type FieldChange } from "./changes/change-field.ts";
export { compareFdts, couldFollow, type Difference, needsNewIndex } from "./changes/compare.ts";
export {
  invertDescriptors,
  releaseDescriptors,
  setDescriptorsDeleted,
  withoutUniqueness,
} from "./changes/descriptors.ts";
export { setFieldsDeleted } from "./changes/hide-fields.ts";
export type { Choice } from "./choice.ts";
export { ddmOfFdt } from "./ddm/ddm-of-fdt.ts";
export { describeDdm, describeMerged, type NamedDescription } from "./ddm/describe-ddm.ts";
export { formatDdm } from "./ddm/listing-writer.ts";
export { canonicalDdm, type MergedDdm, mergeDdm } from "./ddm/merge.ts";
export type { Ddm, DdmEntry } from "./ddm/model.ts";
export { ddmCharactersMax, parseDdm } from "./ddm/parse-ddm.ts";
export { seedFdt } from "./ddm/seed-fdt.ts";
export { decodeDefinition } from "./decode-definition.ts";
export { describeFdt, type FdtDescription } from "./describe.ts";
export { formatDeck } from "./dialects/deck-writer.ts";
export { fdtCharactersMax, parseFdt } from "./dialects/open-systems-reader.ts";
export { formatFdt } from "./dialects/open-systems-writer.ts";
export { type FileSettings, fileSettings, ignoredParameters } from "./file-settings.ts";
export {
  type CollationDefinition,
  type ConstraintDefinition,
  type DateTimeMask,
  type DerivedDefinition,
  dateTimeMasks,
  type Fdt,
  type FieldDefinition,
  type FieldOption,
  type FileParameters,
  type Format,
  fixedLengthsOf,
  formatBytesMax,
  type HyperDefinition,
  isTextFormat,
  occurrencesMax,
  type PartsDefinition,
  systemKinds,
} from "./model.ts";
export { type DefinitionSource, readSource, type SourceOptions } from "./read-source.ts";
export { fdtForDecoding, fdtForNewFile, withoutDeletedFields } from "./reduce-fdt.ts";
