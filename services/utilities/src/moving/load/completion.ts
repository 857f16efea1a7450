import { InputError } from "@inverta/encoding";
import { checkedInput, type HyperExits } from "@inverta/record";
import type { FileLock } from "../../file-lock.ts";
import type { InputRecord } from "../formats.ts";

/** The record with its hyperdescriptor values. A load keeps the system fields that it is given. */
export function completed(
  { file, layout, naming }: FileLock,
  exits: HyperExits,
  input: InputRecord,
): InputRecord {
  if (layout.hyperExitNumbers.length === 0) return input;
  const completion = { file, before: undefined, system: undefined, valuesMax: 1, exits };
  try {
    return {
      ...input,
      record: checkedInput(layout, { naming }, () => layout.complete(input.record, completion)),
    };
  } catch (error) {
    throw error instanceof InputError ? error.at({ line: input.line }) : error;
  }
}
