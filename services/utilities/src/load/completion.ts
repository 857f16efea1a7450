import { ResponseError } from "@inverta/call";
import { InputError } from "@inverta/encoding";
import { type HyperExits, moveToChunks } from "@inverta/record";
import type { InputRecord } from "../formats.ts";
import type { FileLock } from "./file-lock.ts";

/** The record with its hyperdescriptor values. A load keeps the system fields that it is given. */
export function completed(
  { file, layout, naming }: FileLock,
  exits: HyperExits,
  input: InputRecord,
): InputRecord {
  if (layout.hyperExitNumbers.length === 0) return input;
  try {
    const record = layout.complete(input.record, {
      file,
      before: undefined,
      system: undefined,
      valuesMax: 1,
      exits,
    });
    layout.check(record);
    layout.compress(moveToChunks(layout.chunkedFields, record, []));
    return { ...input, record };
  } catch (error) {
    if (!(error instanceof ResponseError)) throw error;
    const field = error.field && naming.nameOf(error.field).key;
    throw new InputError(error.message.replace(/^Field \w+: /, ""), { line: input.line, field });
  }
}
