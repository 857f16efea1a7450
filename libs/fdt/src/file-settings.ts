import { InputError, quoteInput } from "@inverta/encoding";
import type { FileParameters } from "./model.ts";

/** What a file's parameters say. Whatever they leave out is undefined. */
export interface FileSettings {
  readonly file: number | undefined;
  readonly name: string | undefined;
  readonly isnReuse: boolean | undefined;
  readonly programRefresh: boolean | undefined;
  readonly systemFieldValuesMax: number | undefined;
  readonly readOnly: boolean | undefined;
  readonly replicationUpdatesOnly: boolean | undefined;
  readonly minIsn: number | undefined;
  /** MAXISN is a limit only with NOACEXTENSION. Otherwise it is space to start with. */
  readonly maxIsn: number | undefined;
  readonly isnSize: number | undefined;
  readonly recordBytesMax: number | undefined;
  readonly ownerIdLength: number | undefined;
  readonly expandedAnchor: number | undefined;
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
    if (/^\d{1,10}$/.test(value) && Number(value) < 2 ** 32) return Number(value);
    throw new InputError(`${keyword} must be a number, not ${quoteInput(value)}`);
  };
  const flag = (keyword: string): boolean | undefined => {
    const value = parameters[keyword];
    if (value === undefined || /^(|YES|ON|NO|OFF)$/.test(value))
      return value === undefined ? undefined : !/^(NO|OFF)$/.test(value);
    throw new InputError(`${keyword} must be YES or NO, not ${quoteInput(value)}`);
  };
  const countBytes = number("MUPECOUNT") ?? (flag("MUPEX") ? 2 : undefined);
  if (countBytes !== undefined && countBytes !== 1 && countBytes !== 2)
    throw new InputError(`MUPECOUNT must be 1 or 2, not ${countBytes}`);
  return {
    file: number("FILE") || undefined,
    name: parameters.NAME,
    isnReuse: parameters.REUSE === undefined ? flag("ISNREUSE") : /\bISN\b/.test(parameters.REUSE),
    programRefresh: flag("PGM_REFRESH") ?? flag("PGMREFRESH"),
    systemFieldValuesMax: (number("SYFMAX") ?? number("SYFMAXUV")) || undefined,
    readOnly: flag("READONLY"),
    replicationUpdatesOnly: flag("RPLUPDATEONLY"),
    minIsn: number("MINISN"),
    maxIsn: flag("NOACEXTENSION") ? number("MAXISN") : undefined,
    isnSize: number("ISNSIZE"),
    recordBytesMax: number("MAXRECL"),
    ownerIdLength: number("LOWNERID"),
    expandedAnchor: number("ANCHOR"),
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

const defining =
  /^(DBID|FILE|NAME|REUSE|ISNREUSE|PGM_?REFRESH|SYFMAX(UV)?|READONLY|RPLUPDATEONLY|MINISN|NOACEXTENSION|ISNSIZE|MAXRECL|LOWNERID|ANCHOR|FACODE)$/;
const physical =
  /^((AC|DS|NI|UI)\w*(SIZE|RABN|DEV)|\w+(PFAC|VOLUME|BLOCKSIZE)|MAX(DS|NI|UI|ISN2?)|DSREUSE|MIXDSDEV|INDEXCOMPRESSION|CONTIGUOUS|ADAM\w*|LOBFILE|BASEFILE|SPAN\w*|ALLOCATION)$/;

/** In words, each of a file's parameters that has no effect on its definition. */
export function ignoredParameters(parameters: FileParameters): string[] {
  const isLimited = fileSettings(parameters).maxIsn !== undefined;
  return Object.keys(parameters).flatMap((keyword) => {
    if (keyword === "REUSE" && /\bDS\b/.test(parameters.REUSE ?? "")) return "REUSE=DS is ignored: physical";
    if (defining.test(keyword) || (keyword === "MAXISN" && isLimited)) return [];
    if (keyword === "MAXISN") return "MAXISN is ignored: physical, unless NOACEXTENSION makes it a limit";
    if (/^MUPE(X|COUNT)$/.test(keyword)) return `${keyword} is ignored: every file takes 65,534 occurrences`;
    return physical.test(keyword)
      ? `${keyword} is ignored: physical`
      : `${keyword} is not known, and is ignored`;
  });
}
