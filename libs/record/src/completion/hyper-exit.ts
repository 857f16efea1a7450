// The contract with an operator's module, and the call of one exit.
import { Response, ResponseError } from "@inverta/call";
import { InputError } from "@inverta/encoding";
import { occurrencesMax } from "@inverta/fdt";
import type { Hyperdescriptor } from "../descriptors/hyperdescriptor.ts";
import type { ElementaryField } from "../fields.ts";
import { scalarFromJson, valueToJson } from "../json/json-value.ts";
import {
  type FieldValue,
  multipleValues,
  occurrencesOf,
  type RecordValues,
  type Slot,
  singleValue,
} from "../record-values.ts";

/**
 * Text has no trailing blanks. An integer is a bigint if its definition or its value has more than 15 digits.
 * Null is an NC field's null, and in a result no value.
 */
export type HyperValue = string | number | bigint | null;

/** A value; for MU an array of values; for PE an array with one such item for each occurrence. */
export type HyperValues = HyperValue | readonly HyperValues[];

export interface HyperInput {
  readonly file: number;
  /** The hyperdescriptor's, since one exit can serve several. */
  readonly name: string;
  /** By short name. */
  readonly parents: Readonly<Record<string, HyperValues>>;
}

/** Gives the hyperdescriptor's values in the shape that its MU and PE options call for. */
export type HyperExit = (input: HyperInput) => HyperValues | undefined;

/** By exit number. */
export type HyperExits = ReadonlyMap<number, HyperExit>;

const reasonCharactersMax = 200;

function plainValue(field: ElementaryField, value: FieldValue): HyperValue {
  const json = valueToJson(field, value);
  return typeof json === "string" && field.format !== "A" ? BigInt(json) : json;
}

function plainValues(field: ElementaryField, record: RecordValues): HyperValues {
  const inHolder = (holder: RecordValues): HyperValues =>
    field.multiple
      ? multipleValues(holder, field).map((value) => plainValue(field, value))
      : plainValue(field, singleValue(holder, field));
  return field.periodicGroup ? occurrencesOf(record, field.periodicGroup).map(inHolder) : inHolder(record);
}

function itemsOf(result: unknown, option: string): unknown[] {
  if (result === null || result === undefined) return [];
  if (!Array.isArray(result)) throw new InputError(`with ${option} it must give an array`);
  if (result.length > occurrencesMax) throw new InputError(`it gave more than ${occurrencesMax} items`);
  return Array.from(result);
}

function storedSlot(field: ElementaryField, result: unknown): Slot {
  const store = (item: unknown): FieldValue => {
    const value = item === null || item === undefined ? null : scalarFromJson(field, item);
    return value === "" && field.suppressed ? null : value;
  };
  if (!field.multiple) return store(result);
  return [...new Set(itemsOf(result, "MU").map(store))].filter((value) => value !== null);
}

/** The hidden slot of one hyperdescriptor. Throws response 79 or 86. */
export function hyperSlot(
  { exit: number, parents, field }: Hyperdescriptor,
  record: RecordValues,
  file: number,
  exits: HyperExits,
): Slot {
  const { name } = field;
  const failure = (response: number, reason: string): ResponseError =>
    new ResponseError(response, `Field ${name}: hyperexit ${number} ${reason}`, { field: name });
  const exit = exits.get(number);
  if (!exit) throw failure(Response.hyperExitUnavailable, "is not loaded");
  const values = Object.fromEntries(parents.map((parent) => [parent.name, plainValues(parent, record)]));
  let result: unknown;
  try {
    result = exit({ file, name, parents: values });
  } catch (error) {
    const reason = error instanceof Error ? `: ${String(error.message).slice(0, reasonCharactersMax)}` : "";
    throw failure(Response.hyperExitUnavailable, `failed${reason}`);
  }
  if (result instanceof Promise) {
    // Left alone, its rejection would end the process.
    result.catch(() => undefined);
    throw failure(Response.invalidHyperValue, "gave a promise; it must be synchronous");
  }
  try {
    if (!field.periodicGroup) return storedSlot(field, result);
    return itemsOf(result, "PE").map((item) => [storedSlot(field, item)]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw failure(Response.invalidHyperValue, `gave an invalid value: ${error.reason}`);
  }
}
