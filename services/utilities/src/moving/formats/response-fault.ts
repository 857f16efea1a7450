import { ResponseError } from "@inverta/call";
import { InputError } from "@inverta/encoding";
import type { Naming } from "@inverta/record";
import { asFault } from "./contract.ts";

/** A broken rule of the FDT as a fault of the input. Any other error goes on its way. */
export function faultOf(error: unknown, naming: Naming): InputError {
  if (!(error instanceof ResponseError)) return asFault(error);
  const field = error.field && naming.nameOf(error.field).key;
  return new InputError(error.message.replace(/^Field \w+: /, ""), { field });
}
