// The options that `file define` shares with the commands that change a file.
import { InvalidArgumentError, Option } from "commander";
import { wholeNumber } from "../options.ts";

export interface Coupling {
  descriptor: string;
  otherFile: number;
  otherDescriptor: string;
}

export interface ParameterOptions {
  isnReuse?: boolean;
  programRefresh?: boolean;
  readOnly?: boolean;
  replicationUpdatesOnly?: boolean;
  systemFieldValues?: number;
  minIsn?: number;
  maxIsn?: number;
  isnSize?: number;
  recordBytesMax?: number;
}

const isnMax = 4_294_967_294;

const switches = [
  ["isn-reuse", "give the ISNs of deleted records to new ones (ISNREUSE)"],
  ["program-refresh", "let a program empty the file by E1 with ISN 0 (PGMREFRESH)"],
  ["read-only", "let only utilities change the records (READONLY)"],
  ["replication-updates-only", "let only replication change the records (RPLUPDATEONLY)"],
] as const;

const numbers = [
  ["system-field-values <count>", "how many values an MU system field keeps (SYFMAXUV; at first 1)", 1, 20],
  ["min-isn <isn>", "the lowest ISN (MINISN; at first 1)", 1, isnMax],
  ["max-isn <isn>", "the highest ISN, or 0 for no limit (MAXISN with NOACEXTENSION)", 0, isnMax],
  ["isn-size <bytes>", "3 limits ISNs to 16,777,215 (ISNSIZE; at first 4)", 3, 4],
  ["record-bytes-max <bytes>", "the longest compressed record, or 0 for no limit (MAXRECL)", 0, isnMax],
] as const;

/** Gives ParameterOptions. With `negatable`, each switch has its `--no-` form. */
export function parameterOptions(negatable: boolean): Option[] {
  return [
    ...switches.flatMap(([name, help]) => [
      new Option(`--${name}`, help),
      ...(negatable ? [new Option(`--no-${name}`, "turn that off")] : []),
    ]),
    ...numbers.map(([flags, help, min, max]) =>
      new Option(`--${flags}`, help).argParser(wholeNumber(min, max)),
    ),
  ];
}

/** Only those that were given, under their names in the API. */
export function givenParameters(
  options: ParameterOptions,
): Omit<ParameterOptions, "systemFieldValues"> & { systemFieldValuesMax?: number } {
  const { isnReuse, programRefresh, readOnly, replicationUpdatesOnly, minIsn, maxIsn, isnSize } = options;
  const { systemFieldValues: systemFieldValuesMax, recordBytesMax } = options;
  const all = {
    isnReuse,
    programRefresh,
    readOnly,
    replicationUpdatesOnly,
    systemFieldValuesMax,
    minIsn,
    maxIsn,
    isnSize,
    recordBytesMax,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

export function parseCoupling(text: string): Coupling {
  const [, descriptor, file, otherDescriptor] =
    /^([a-z][a-z\d])=(\d{1,5})\/([a-z][a-z\d])$/i.exec(text) ?? [];
  if (descriptor && otherDescriptor) return { descriptor, otherFile: Number(file), otherDescriptor };
  throw new InvalidArgumentError(
    "It must be a descriptor, the other file and its descriptor, as in AA=12/AC.",
  );
}
