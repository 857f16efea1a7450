export { describeFdt, type FdtDescription } from "./describe.ts";
export { fdtCharactersMax, parseFdt } from "./dialects/open-systems-reader.ts";
export { formatFdt } from "./dialects/open-systems-writer.ts";
export {
  type DerivedDefinition,
  type Fdt,
  type FieldDefinition,
  type FieldOption,
  type Format,
  fixedLengthsOf,
  formatBytesMax,
  isTextFormat,
  occurrencesMax,
  type PartsDefinition,
} from "./model.ts";
