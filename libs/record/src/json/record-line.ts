import { exactDigitsMax, InputError } from "@inverta/encoding";
import type { FileLayout } from "../file-layout.ts";
import type { RecordValues } from "../record-values.ts";
import { isnKey, recordFromJson } from "./from-json.ts";
import { isJsonObject, LongNumber } from "./json-value.ts";
import type { JsonNames } from "./key-reader.ts";

export interface RecordLine {
  readonly isn?: number;
  readonly record: RecordValues;
}

export const isnMax = 4_294_967_294;

/** A reviver makes parsing several times slower, so only lines that may need it get one. */
function mayHoldLongNumber(text: string): boolean {
  const isPart = (at: number): boolean => {
    const code = text.charCodeAt(at);
    return (code >= 0x30 && code <= 0x39) || code === 0x2e;
  };
  // A run that is long enough covers one of these places.
  for (let at = exactDigitsMax; at < text.length; at += exactDigitsMax + 1) {
    if (!isPart(at)) continue;
    let [first, last] = [at, at];
    while (isPart(first - 1)) first--;
    while (isPart(last + 1)) last++;
    if (last - first >= exactDigitsMax) return true;
  }
  return false;
}

function keepLongNumbers(_key: string, value: unknown, context?: { source?: string }): unknown {
  const source = context?.source ?? "";
  return typeof value === "number" && source.length > exactDigitsMax ? new LongNumber(source) : value;
}

function parseJson(text: string): unknown {
  try {
    return mayHoldLongNumber(text) ? JSON.parse(text, keepLongNumbers) : JSON.parse(text);
  } catch (error) {
    // The parser's own message can quote the record, so only its position is passed on.
    const position = /at position (\d+)/.exec(String(error))?.[1];
    const place = position === undefined ? "" : ` at column ${Number(position) + 1}`;
    throw new InputError(`the line is not valid JSON${place}; each line must hold one whole object`);
  }
}

function readIsn(json: unknown): number {
  const isn = typeof json === "string" && /^\d{1,10}$/.test(json) ? Number(json) : json;
  if (typeof isn === "number" && Number.isInteger(isn) && isn >= 1 && isn <= isnMax) return isn;
  throw new InputError(`an ISN is a whole number from 1 to ${isnMax}`, { field: isnKey });
}

/** One line of a JSON lines file. Faults are InputErrors that name the line and the field. */
export function parseRecordLine(
  layout: FileLayout,
  text: string,
  lineNumber: number,
  names?: JsonNames,
): RecordLine {
  try {
    const json = parseJson(text);
    const record = recordFromJson(layout, json, names);
    return isJsonObject(json) && isnKey in json ? { isn: readIsn(json[isnKey]), record } : { record };
  } catch (error) {
    throw error instanceof InputError ? error.at({ line: lineNumber }) : error;
  }
}
