// CHANGE. Stored records stay as they are, so only what leaves their values readable may change.
import { InputError, quoteInput } from "@inverta/encoding";
import { readField } from "../dialects/field-statement.ts";
import { type Fdt, type FieldDefinition, type FieldOption, fieldOptions, optionTexts } from "../model.ts";
import { placing, upperCase } from "../source-text.ts";
import { childOf, edited, findDefinition, refuse } from "./editing.ts";

export interface FieldChange {
  readonly name: string;
  readonly length?: number | undefined;
  /** Empty keeps it. */
  readonly format?: string;
  /** As an FDT writes them. */
  readonly setOptions?: readonly string[];
  /** A mask goes by `DT`. */
  readonly dropOptions?: readonly string[];
}

export interface FileFacts {
  readonly isEmpty: boolean;
  readonly isExpanded: boolean;
}

const settable: readonly FieldOption[] = ["UQ", "XI", "LA", "NB", "NC", "NV", "TZ"];
const droppable: readonly FieldOption[] = ["UQ", "XI", "NU", "NC", "NN", "NV", "TZ"];
const otherwise = "that takes an unload and a load into a new file";

export function changeField(fdt: Fdt, change: FieldChange, facts: FileFacts): Fdt {
  const old = findDefinition(fdt, change.name);
  if ("kind" in old || !old.format) refuse(old, "only an elementary field can be changed");
  if (old.deleted) refuse(old, "it is deleted; undelete it first");
  const next = placing({ field: old.name }, () => changed(old, change));
  if (
    optionTexts(next).join() === optionTexts(old).join() &&
    next.length === old.length &&
    next.format === old.format
  )
    refuse(old, "this would change nothing");
  if (next.format !== old.format) checkFormat(fdt, old, next, facts);
  checkOptions(old, next, facts);
  if (next.length !== old.length && !next.options.includes("LA")) checkLength(old, next);
  return edited(fdt, (item) => (item === old ? { ...next, ...(old.disabled && { disabled: true }) } : item));
}

function changed(old: FieldDefinition, change: FieldChange): FieldDefinition {
  const clean = (text: string): string => upperCase(text.trim());
  const keyword = (text: string): string => text.slice(0, 2);
  const set = (change.setOptions ?? []).map(clean);
  const drop = (change.dropOptions ?? []).map(clean);
  const present = optionTexts(old);
  const absent = drop.find((option) => !present.map(keyword).includes(option));
  if (absent !== undefined) throw new InputError(`it has no option ${quoteInput(absent)} to drop`);
  if (set.includes("NC")) drop.push("NU");
  if (drop.includes("UQ")) drop.push("XI");
  const kept = present.filter((option) => ![...drop, ...set.map(keyword)].includes(keyword(option)));
  const format = clean(change.format || (old.format ?? ""));
  const packs = old.format === "U" && format === "P" && old.length > 0;
  const usual = set.includes("LA") ? 0 : packs ? Math.floor(old.length / 2) + 1 : old.length;
  return readField(old.level, old.name, [String(change.length ?? usual), format, ...kept, ...set]);
}

function checkFormat(fdt: Fdt, old: FieldDefinition, next: FieldDefinition, { isExpanded }: FileFacts): void {
  if (old.format !== "U" || next.format !== "P")
    refuse(old, `the only change of format is from U to P; ${otherwise}`);
  const child = childOf(fdt, old.name);
  if (child) refuse(old, `a parent keeps its format, and it is one of ${child.name}`);
  if (isExpanded) refuse(old, "the fields of an expanded file keep their formats");
}

function checkLength(old: FieldDefinition, next: FieldDefinition): void {
  if (old.options.includes("FI")) refuse(old, "an FI field keeps its length");
  if (old.length === 0) refuse(old, "a field of variable length cannot get a standard length");
  if (next.length === 0) refuse(old, "a length cannot be changed to 0");
  if (old.format === "G")
    refuse(old, `a float keeps its length, as its stored values depend on it; ${otherwise}`);
}

function checkOptions(old: FieldDefinition, next: FieldDefinition, { isEmpty }: FileFacts): void {
  const had = (option: FieldOption): boolean => old.options.includes(option);
  const has = (option: FieldOption): boolean => next.options.includes(option);
  if (old.systemKind !== next.systemKind || had("CR") !== has("CR")) refuse(old, "SY and CR never change");
  if (had("DE") !== has("DE")) refuse(old, "DE is set by inverting the field, and dropped by releasing it");
  for (const option of fieldOptions) {
    if (had(option) === has(option) || (has(option) ? settable : droppable).includes(option)) continue;
    refuse(old, `${option} cannot be ${has(option) ? "set" : "dropped"}; ${otherwise}`);
  }
  if (has("LA") && !had("LA") && old.format !== "A") refuse(old, "only a field of format A can become LA");
  if (has("NC") && !had("NC") && !had("NU")) refuse(old, "NC can be set only in place of NU");
  if (had("NU") && !has("NU") && !has("NC")) refuse(old, "NU can be dropped only for NC");
  if (had("NC") && !has("NC") && (!had("NN") || has("NN")))
    refuse(old, "NC can be dropped only together with NN");
  if (isEmpty) return;
  if (had("TZ") !== has("TZ")) refuse(old, "TZ can be set or dropped only in an empty file");
  if (had("TZ") && old.dateTimeMask !== next.dateTimeMask)
    refuse(old, "the mask of a TZ field can be changed only in an empty file");
}
