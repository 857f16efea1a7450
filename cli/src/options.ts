import { InvalidArgumentError, Option } from "commander";

const databaseNumberMax = 65_535;
const fileNumberMax = 32_000;

/** A parser for an option or argument; anything else than a whole number in the range is wrong usage. */
export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    const range = max === Number.MAX_SAFE_INTEGER ? `, ${min} or more` : ` from ${min} to ${max}`;
    throw new InvalidArgumentError(`It must be a whole number${range}.`);
  };
}

export const databaseNumber = wholeNumber(1, databaseNumberMax);
export const fileNumber = wholeNumber(1, fileNumberMax);

/** Gives `db: number`. */
export function databaseOption(): Option {
  return new Option("--db <number>", "database number").default(1).argParser(databaseNumber);
}

/** Gives `file: number`. Required, unless followed by `.makeOptionMandatory(false)`. */
export function fileOption(): Option {
  return new Option("--file <number>", "file number").makeOptionMandatory().argParser(fileNumber);
}

/** Gives `json: boolean`. */
export function jsonOption(): Option {
  return new Option("--json", "print JSON").default(false);
}

/** Gives `file: number[]`. */
export function filesOption(): Option {
  return new Option("--file <number>", "file number; repeat it, or use commas, for several files")
    .makeOptionMandatory()
    .argParser((text, earlier: number[] = []) => [...earlier, ...text.split(",").map(fileNumber)]);
}

/** For names that are unique among all databases, so that the number only narrows the choice. 0 is any. */
export function anyDatabaseOption(): Option {
  return databaseOption().default(0, "any");
}
