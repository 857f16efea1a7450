// `level,name[,length][,format][,option…]`, which is the same on both platforms.
import { InputError, quoteInput } from "@inverta/encoding";
import { dateTimeMasks, type FieldDefinition, fieldOptions, formats, systemKinds } from "../model.ts";

export function isNumber(item: string | undefined): boolean {
  return item !== undefined && /^\d{1,9}$/.test(item);
}

export function oneOf<Word extends string>(words: readonly Word[], item: string, noun: string): Word {
  const word = words.find((candidate) => candidate === item);
  if (!word) throw new InputError(`${quoteInput(item)} is not ${noun}; use ${words.join(", ")}`);
  return word;
}

/** The options among `items`, in the order of `known`. */
export function readOptions<Option extends string>(
  known: readonly Option[],
  items: readonly string[],
): Option[] {
  const given = new Set<Option>();
  for (const item of items) {
    const option = oneOf(known, item === "L4" ? "LB" : item, "an option");
    if (given.has(option)) throw new InputError(`${option} is given twice`);
    given.add(option);
  }
  return known.filter((option) => given.has(option));
}

type ValuedOptions = Pick<FieldDefinition, "dateTimeMask" | "systemKind" | "inputOccurrences">;

function readFieldOptions(items: readonly string[]): ValuedOptions & Pick<FieldDefinition, "options"> {
  let valued: ValuedOptions = {};
  const plain: string[] = [];
  for (const item of items) {
    const mask = /^DT=E\((.*)\)$/.exec(item)?.[1];
    const count = /^(?:MU|PE)\((\d{1,9})\)$/.exec(item)?.[1];
    if (mask !== undefined) {
      if (valued.dateTimeMask) throw new InputError("DT is given twice");
      valued = { ...valued, dateTimeMask: oneOf(dateTimeMasks, mask, "a date-time mask") };
    } else if (item.startsWith("SY=")) {
      if (valued.systemKind) throw new InputError("SY is given twice");
      valued = { ...valued, systemKind: oneOf(systemKinds, item.slice(3), "a kind of system field") };
    } else if (count !== undefined) {
      valued = { ...valued, inputOccurrences: Number(count) };
      plain.push(item.slice(0, 2));
    } else {
      plain.push(item);
    }
  }
  return { options: readOptions(fieldOptions, plain), ...valued };
}

/** `items` are the upper-case items after the name. They are read by position, as DE or PE can be names. */
export function readField(level: number, name: string, items: readonly string[]): FieldDefinition {
  const [first = ""] = items;
  if (/^[-+.\d]/.test(first) && !isNumber(first))
    throw new InputError(`${quoteInput(first)} is not a length`);
  const hasLength = isNumber(first);
  if (!hasLength && first.length !== 1) {
    return { name, level, format: undefined, length: 0, ...readFieldOptions(items) };
  }
  const [formatItem, ...optionItems] = hasLength ? items.slice(1) : items;
  if (formatItem === undefined) throw new InputError("a format must follow the length");
  const format = oneOf(formats, formatItem, "a format");
  return { name, level, format, length: hasLength ? Number(first) : 0, ...readFieldOptions(optionItems) };
}
