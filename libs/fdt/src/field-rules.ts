// The rules for one field. Where the two platforms differ, whatever either accepts passes.
import {
  type DateTimeMask,
  type FieldDefinition,
  type FieldOption,
  type Format,
  fixedLengthsOf,
  formatBytesMax,
  isTextFormat,
  occurrencesMax,
} from "./model.ts";

const exclusions: readonly (readonly [FieldOption, readonly FieldOption[]])[] = [
  ["FI", ["NU", "NC", "LA", "LB"]],
  ["NC", ["NU"]],
  ["LA", ["LB"]],
  ["CR", ["MU"]],
];

/** An option, and those of which it needs one. */
const requirements: readonly (readonly [FieldOption, readonly FieldOption[]])[] = [
  ["UQ", ["DE"]],
  ["XI", ["UQ"]],
  ["NN", ["NC"]],
  ["NB", ["LA", "LB"]],
  ["NB", ["NU", "NC"]],
  ["TR", ["DE"]],
  ["TR", ["LA", "LB"]],
];

const formatsByOption: readonly (readonly [FieldOption, readonly Format[]])[] = [
  ["LA", ["A", "W"]],
  ["LB", ["A", "W"]],
  ["NV", ["A", "W"]],
  ["HF", ["B"]],
  ["FI", ["A", "W", "B", "F", "G", "P"]],
];

const dateTimeBytesMin: Readonly<Record<DateTimeMask, Partial<Record<Format, number>>>> = {
  DATE: { B: 4, F: 4, P: 5, U: 8 },
  TIME: { B: 3, F: 4, P: 4, U: 6 },
  DATETIME: { B: 6, F: 8, P: 8, U: 14 },
  TIMESTAMP: { B: 9, P: 11, U: 20 },
  NATDATE: { B: 3, F: 4, P: 4, U: 7 },
  NATTIME: { B: 6, F: 8, P: 7, U: 13 },
  UNIXTIME: { B: 4, F: 4, P: 6, U: 10 },
  XTIMESTAMP: { B: 8, F: 8, P: 10, U: 18 },
};

export function lengthFault(format: Format, length: number): string | undefined {
  const fixedLengths = fixedLengthsOf(format);
  if (fixedLengths && !fixedLengths.includes(length)) {
    return `format ${format} takes a length of ${fixedLengths.join(" or ")}, not ${length}`;
  }
  if (length > formatBytesMax[format]) {
    return `format ${format} takes at most ${formatBytesMax[format]} bytes, not ${length}`;
  }
  return undefined;
}

function optionFault(field: FieldDefinition, format: Format, inPeriodicGroup: boolean): string | undefined {
  const has = (option: FieldOption): boolean => field.options.includes(option);
  if (has("PE")) return "PE belongs on a group, which has no length or format; use MU to repeat one field";
  for (const [option, excluded] of exclusions) {
    if (has(option) && excluded.some(has)) return `${option} cannot be combined with ${excluded.find(has)}`;
  }
  for (const [option, needed] of requirements) {
    if (has(option) && !needed.some(has)) return `${option} needs ${needed.join(" or ")}`;
  }
  for (const [option, allowed] of formatsByOption) {
    if (has(option) && !allowed.includes(format)) return `${option} does not apply to format ${format}`;
  }
  if ((has("LA") || has("LB")) && field.length !== 0) return "LA and LB fields have length 0";
  if (has("FI") && field.length === 0) return "FI needs a length";
  if (has("FI") && has("DE") && inPeriodicGroup) return "a descriptor in a periodic group cannot be FI";
  if (has("XI") && !inPeriodicGroup) return "XI applies only inside a periodic group";
  return undefined;
}

function dateTimeFault(
  { dateTimeMask: mask, options, length }: FieldDefinition,
  format: Format,
): string | undefined {
  if (options.includes("TZ") && (!mask || mask === "DATE" || mask === "TIME" || mask === "NATDATE")) {
    return "TZ needs a DT mask that has both a date and a time";
  }
  if (!mask) return undefined;
  const bytesMin = dateTimeBytesMin[mask][format];
  if (bytesMin === undefined) return `DT=E(${mask}) does not apply to format ${format}`;
  if (length !== 0 && length < bytesMin)
    return `DT=E(${mask}) needs at least ${bytesMin} bytes of format ${format}`;
  return undefined;
}

function systemFault(field: FieldDefinition, inPeriodicGroup: boolean): string | undefined {
  if (!field.systemKind) return field.options.includes("CR") ? "CR needs SY" : undefined;
  if (inPeriodicGroup) return "a system field cannot be in a periodic group";
  if (field.systemKind === "TIME") return field.dateTimeMask ? undefined : "SY=TIME needs DT";
  return isTextFormat(field.format) ? undefined : `SY=${field.systemKind} needs a text format`;
}

function groupFault(group: FieldDefinition): string | undefined {
  if (group.options.some((option) => option !== "PE") || group.dateTimeMask || group.systemKind) {
    return "a group takes no option but PE; a field needs a length and a format";
  }
  if (group.options.includes("PE") && group.level !== 1) return "a periodic group must be at level 1";
  return group.level > 6 ? "a group must be at a level from 1 to 6" : undefined;
}

/** What is wrong with the definition, if anything. */
export function fieldFault(field: FieldDefinition, inPeriodicGroup: boolean): string | undefined {
  const { format, inputOccurrences = 0 } = field;
  if (inputOccurrences > occurrencesMax) return `at most ${occurrencesMax} occurrences are possible`;
  if (!format) return groupFault(field);
  return (
    optionFault(field, format, inPeriodicGroup) ??
    lengthFault(format, field.length) ??
    dateTimeFault(field, format) ??
    systemFault(field, inPeriodicGroup)
  );
}
