import { type ByteString, type CodePage, codePage, InputError } from "@inverta/encoding";
import type { ElementaryField } from "../fields.ts";
import { compactValues, emptySlot, multipleValues, type RecordValues, type Slot } from "../record-values.ts";
import { numberOfMoment } from "../values/date-time.ts";
import { storedPage, storeInteger, storeText } from "../values/stored-value.ts";

/** Who changes a record, and when. */
export interface SystemValues {
  /** Since the start of 1970, in UTC. */
  readonly timeMicros: bigint;
  readonly sessionId: ByteString;
  readonly openUser: ByteString;
  readonly sessionUser: ByteString;
  readonly jobName: ByteString;
}

const textsByKind = {
  SESSIONID: "sessionId",
  OPUSER: "openUser",
  SESSIONUSER: "sessionUser",
  JOBNAME: "jobName",
} as const;

/** The caller did not choose to store the text, so a character that the page lacks must not fail its call. */
function encodeLeniently(page: CodePage, text: string): ByteString {
  try {
    return page.encode(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (text.length === 1) return page.encode("?");
    return Array.from(text, (character) => encodeLeniently(page, character)).join("");
  }
}

function systemValue(field: ElementaryField, system: SystemValues): ByteString {
  const { systemKind = "TIME", dateTimeMask = "XTIMESTAMP" } = field.definition;
  if (systemKind === "TIME") return storeInteger(field, numberOfMoment(dateTimeMask, system.timeMicros));
  const text = system[textsByKind[systemKind]];
  const page = storedPage(field);
  const bytes = encodeLeniently(field.unconverted && field.format === "A" ? codePage(819) : page, text);
  // A longer value could not be read at the field's standard length.
  return storeText(field, page.cut(bytes, field.length || field.lengthMax));
}

/** What a system field holds after a change. `before` is undefined for a new record. */
export function systemSlot(
  field: ElementaryField,
  before: RecordValues | undefined,
  system: SystemValues,
  valuesMax: number,
): Slot {
  if (before && field.definition.options.includes("CR")) return before[field.slot] ?? emptySlot(field);
  const value = systemValue(field, system);
  if (!field.multiple) return value;
  return compactValues(field, [value, ...multipleValues(before, field)]).slice(0, Math.max(valuesMax, 1));
}
