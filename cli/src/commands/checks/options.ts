import { InvalidArgumentError, type Option } from "commander";
import { filesOption, wholeNumber } from "../../options.ts";

const parseIsn = wholeNumber(1, 4_294_967_294);

export interface IsnRange {
  fromIsn: bigint;
  toIsn: bigint;
}

/** "5", "5-9", "5-" or "-9". A bound that is left out is 0. */
export function parseIsnRange(text: string): IsnRange {
  const [, from, to = from] = /^(\d*)(?:-(\d*))?$/.exec(text) ?? [];
  if (!from && !to) throw new InvalidArgumentError("It must be an ISN or a range, such as 1000-2000.");
  const [fromIsn = 0n, toIsn = 0n] = [from, to].map((bound) => BigInt(bound ? parseIsn(bound) : 0));
  if (toIsn > 0 && fromIsn > toIsn) throw new InvalidArgumentError("The lower ISN must come first.");
  return { fromIsn, toIsn };
}

export function addDescriptors(text: string, earlier: string[] = []): string[] {
  const names = text.split(",").map((name) => name.trim());
  if (!names.every((name) => /^[a-z][a-z\d]$/i.test(name)))
    throw new InvalidArgumentError("It must be short names, such as AA,AE.");
  return [...earlier, ...names];
}

/** Gives `file?: number[]`. */
export function someFilesOption(): Option {
  const option = filesOption().makeOptionMandatory(false);
  option.description += " (default: all)";
  return option;
}
