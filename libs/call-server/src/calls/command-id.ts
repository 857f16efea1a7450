import { integerCommandId, Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { Call, Result } from "./call.ts";

const generateCommandId = "\xff\xff\xff\xff";

/** The call's command ID, generated if it asks for that; empty if it has none. */
export function commandIdIn(call: Call, result: Result, ids: { generate(): ByteString }): ByteString {
  const given = call.commandId;
  if (given === generateCommandId) {
    result.commandId ??= ids.generate();
    return integerCommandId(result.commandId, call.encoding);
  }
  // A generated ID may well start with FF.
  const reserved = given.startsWith("SYN") || (given.startsWith("\xff") && !given.endsWith("\0"));
  if (reserved)
    throw new ResponseError(Response.invalidCommandId, "command IDs that start with FF or SYN are reserved");
  return given;
}

/** As four little-endian bytes. */
export function commandIdOf(number: number): ByteString {
  return String.fromCharCode(number & 0xff, (number >>> 8) & 0xff, (number >>> 16) & 0xff, number >>> 24);
}

export function isBlank(text: string | undefined): boolean {
  return !text || /^[ \0]*$/.test(text);
}
