// What the definitions and the options decide about a field, before any data is seen.
import { DateStyle, type FieldOptions, type LayoutOptions } from "@inverta/api/postprocess/v1/layout";
import { InputError } from "@inverta/encoding";
import { definedDigits, type ElementaryField, effectiveMeaning, type Meaning } from "@inverta/record";
import type { FieldHistory } from "./field-history.ts";
import { compactMask, dateMask, type Mask, numberMask } from "./masks.ts";
import { type Format, isFlat, type OutputField, type OutputType, type StoredType } from "./model.ts";
import { dateType } from "./values.ts";

export interface Planning {
  readonly format: Format;
  readonly options: LayoutOptions;
}

const occurrencesMax = 65_534;
const digitsMax = 400;
export const widthMax = 16 * 1024 * 1024;
const stored: Meaning = { kind: "stored" };

/** An infinite limit is left to the survey, in formats that need one. */
export function planRepeats(
  repeats: boolean,
  own: FieldOptions,
  { options, format }: Planning,
): Pick<OutputField, "repeats" | "limit" | "counted"> {
  if (!repeats) {
    if (own.occurrences !== undefined || own.count)
      throw new InputError("only an MU field or a periodic group has occurrences and a count");
    return { repeats, limit: 1, counted: false };
  }
  const limit = own.occurrences ?? options.occurrences;
  if (limit !== undefined && (limit < 1 || limit > occurrencesMax))
    throw new InputError(`the limit of occurrences must be from 1 to ${occurrencesMax}`);
  if (limit === undefined && options.frozen && isFlat(format))
    throw new InputError("a layout that takes nothing from the data needs a limit; give --occurrences");
  return { repeats, limit: limit ?? Number.POSITIVE_INFINITY, counted: own.count || options.counts };
}

function meaningOf(
  history: FieldHistory,
  field: ElementaryField,
  own: FieldOptions,
  options: LayoutOptions,
): Meaning {
  const { meaning } = history.naming.nameOf(field.name);
  if (own.stored || effectiveMeaning(field, meaning) === "stored") return stored;
  if (meaning.kind === "decimal") return meaning;
  return options.native || (meaning.kind === "date" && options.dates === DateStyle.STORED) ? stored : meaning;
}

function storedTypeOf({ format }: ElementaryField, meaning: Meaning, native: boolean): StoredType {
  if (format === "A" || format === "W") return { kind: "text" };
  if (format === "G") return { kind: "float" };
  const decimals = meaning.kind === "decimal" ? meaning.decimals : 0;
  const isBinary = native ? format === "B" || format === "F" : format === "B" && decimals === 0;
  return isBinary ? { kind: "binary" } : { kind: "number", decimals };
}

function standardWidth(field: ElementaryField, type: StoredType, { format, options }: Planning): number {
  const length = field.length || field.lengthMax;
  if (type.kind === "number") return Math.max(definedDigits({ ...field, length }), type.decimals + 1);
  if (type.kind !== "text" || field.length > 0) return length;
  if (format === "fixed" && !options.frozen) return 1;
  if (field.prefixBytes === 1) return length;
  if (format !== "fixed") return Number.POSITIVE_INFINITY;
  throw new InputError("a layout that takes nothing from the data needs its length; give --width");
}

function maskOf(type: OutputType, own: FieldOptions, { format, options }: Planning): Mask | undefined {
  if (!isFlat(format)) return undefined;
  if (own.mask === "")
    return type.kind === "date" && options.dates === DateStyle.COMPACT ? compactMask(type) : undefined;
  if (options.native) throw new InputError("native values cannot have a mask");
  if (type.kind === "date") return dateMask(own.mask, type);
  if (type.kind === "number") return numberMask(own.mask, type.decimals);
  throw new InputError("only numbers, dates and times can have a mask");
}

function checkOwn(
  type: StoredType,
  field: ElementaryField,
  { width, sign, escape: escaped }: FieldOptions,
): void {
  if (sign && !"PUF".includes(field.format)) throw new InputError("only formats P, U and F have a sign");
  if (escaped && type.kind !== "text") throw new InputError("only text can be escaped");
  if (width === 0) return;
  if (type.kind === "float") throw new InputError("the width of a float cannot be set");
  const least = type.kind === "number" ? type.decimals + 1 : 1;
  const most = type.kind === "text" ? widthMax : digitsMax;
  if (width < least || width > most) throw new InputError(`the width must be from ${least} to ${most}`);
}

export function planField(
  history: FieldHistory,
  definition: ElementaryField,
  own: FieldOptions,
  planning: Planning,
): OutputField {
  const { format, options } = planning;
  const meaning = meaningOf(history, definition, own, options);
  const storedType = storedTypeOf(definition, meaning, options.native);
  checkOwn(storedType, definition, own);
  let type: OutputType = meaning.kind === "logical" ? meaning : storedType;
  if (meaning.kind === "date") type = dateType(meaning, options.timeDifferentialMinutes);
  const versions = history.versions as Map<number, ElementaryField>;
  // Only rows of converted values have positions to save; elsewhere a number just has its minus.
  const hasPositions = format === "fixed" && !options.native;
  const canEscape = isFlat(format) && !options.native;
  const sign = own.sign ?? (options.signs || !hasPositions ? definition.format !== "B" : undefined);
  const anyLength = storedType.kind === "text" && !isFlat(format);
  return {
    kind: "field",
    key: history.key,
    name: history.name,
    ...planRepeats(definition.multiple, own, planning),
    definition,
    versions,
    storedType,
    type,
    asStored: own.stored,
    nullable: [...versions.values()].some(({ nullable, notNull }) => nullable && !notNull),
    open: { width: own.width === 0, sign: sign === undefined, escape: own.escape === undefined },
    mask: maskOf(type, own, planning),
    width: anyLength
      ? Number.POSITIVE_INFINITY
      : own.width || standardWidth(definition, storedType, planning),
    signed: sign ?? false,
    escaped: canEscape && (own.escape ?? false),
  };
}
