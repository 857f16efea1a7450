import { InputError, quoteInput } from "@inverta/encoding";
import type { FileParameters } from "./model.ts";

/** What a file's parameters say. Whatever they leave out is undefined. */
export interface FileSettings {
  readonly file: number | undefined;
  readonly name: string | undefined;
  readonly isnReuse: boolean | undefined;
  readonly programRefresh: boolean | undefined;
  readonly systemFieldValuesMax: number | undefined;
  /** Of stored A fields (FACODE). */
  readonly codePage: number | undefined;
  /** The rest describes uncompressed records. Of MU and PE counts (MUPECOUNT, or 2 with MUPEX). */
  readonly countBytes: 1 | 2 | undefined;
  /** Each record starts with its ISN (USERISN). */
  readonly userIsn: boolean | undefined;
  readonly inputCodePage: number | undefined;
  readonly inputWideCodePage: number | undefined;
  /** UARC. */
  readonly architecture: number | undefined;
  readonly timeZone: string | undefined;
  readonly daylight: boolean | undefined;
  /** A format buffer that replaces the FDT's order and lengths (FORMAT). */
  readonly format: string | undefined;
}

/** Throws an InputError for a value that makes no sense. */
export function fileSettings(parameters: FileParameters = {}): FileSettings {
  const number = (keyword: string): number | undefined => {
    const value = parameters[keyword];
    if (value === undefined) return undefined;
    if (/^\d{1,9}$/.test(value)) return Number(value);
    throw new InputError(`${keyword} must be a number, not ${quoteInput(value)}`);
  };
  const flag = (keyword: string): boolean | undefined =>
    parameters[keyword] === undefined ? undefined : parameters[keyword] !== "NO";
  const countBytes = number("MUPECOUNT") ?? (flag("MUPEX") ? 2 : undefined);
  if (countBytes !== undefined && countBytes !== 1 && countBytes !== 2)
    throw new InputError(`MUPECOUNT must be 1 or 2, not ${countBytes}`);
  return {
    file: number("FILE") || undefined,
    name: parameters.NAME,
    isnReuse: parameters.REUSE === undefined ? undefined : /\bISN\b/.test(parameters.REUSE),
    programRefresh: flag("PGM_REFRESH"),
    systemFieldValuesMax: number("SYFMAX") || undefined,
    codePage: number("FACODE"),
    countBytes,
    userIsn: flag("USERISN"),
    inputCodePage: number("UACODE"),
    inputWideCodePage: number("UWCODE"),
    architecture: number("UARC"),
    timeZone: parameters.TZ,
    daylight: flag("DST"),
    format: parameters.FORMAT,
  };
}
