// Between the number that a date or time field stores and ISO 8601.
import { InputError, type Integer } from "@inverta/encoding";
import type { DateMask } from "./naming.ts";

interface MaskRule {
  readonly hasDate: boolean;
  readonly hasTime: boolean;
  readonly fractionDigits: number;
  /** For a mask that counts units, not digits: their size, and the count at the start of 1970. */
  readonly count?: { readonly unitMicros: bigint; readonly epoch: bigint };
}

const secondMicros = 1_000_000n;
const dayMicros = 86_400n * secondMicros;
const naturalEpochDays = 719_527n;

const both = { hasDate: true, hasTime: true };
const dateOnly = { hasDate: true, hasTime: false, fractionDigits: 0 };
const rules: Readonly<Record<DateMask, MaskRule>> = {
  DATE: dateOnly,
  TIME: { hasDate: false, hasTime: true, fractionDigits: 0 },
  DATETIME: { ...both, fractionDigits: 0 },
  TIMESTAMP: { ...both, fractionDigits: 6 },
  NATDATE: { ...dateOnly, count: { unitMicros: dayMicros, epoch: naturalEpochDays } },
  NATTIME: {
    ...both,
    fractionDigits: 1,
    count: { unitMicros: 100_000n, epoch: naturalEpochDays * 864_000n },
  },
  UNIXTIME: { ...both, fractionDigits: 0, count: { unitMicros: secondMicros, epoch: 0n } },
  XTIMESTAMP: { ...both, fractionDigits: 6, count: { unitMicros: 1n, epoch: 0n } },
};

const microsMin = BigInt(Date.parse("0001-01-01T00:00:00Z")) * 1000n;
const microsMax = BigInt(Date.parse("9999-12-31T23:59:59Z")) * 1000n + 999_999n;

/** `YYYY-MM-DDTHH:MM:SS.ffffff`; undefined outside the years 1 to 9999. */
function fullText(micros: bigint): string | undefined {
  if (micros < microsMin || micros > microsMax) return undefined;
  const fraction = (micros - microsMin) % secondMicros;
  const seconds = new Date(Number((micros - fraction) / 1000n)).toISOString().slice(0, 19);
  return `${seconds}.${String(fraction).padStart(6, "0")}`;
}

/** The inverse of `fullText`; undefined for a day or a time that does not exist. */
function microsOf(full: string): bigint | undefined {
  const millis = Date.parse(`${full.slice(0, 19)}Z`);
  if (Number.isNaN(millis)) return undefined;
  const micros = BigInt(millis) * 1000n + BigInt(full.slice(20));
  return fullText(micros) === full ? micros : undefined;
}

/** The part of a full text that a mask keeps. */
function partOf(full: string, { hasDate, hasTime, fractionDigits }: MaskRule): string {
  const timeEnd = fractionDigits > 0 ? 20 + fractionDigits : 19;
  return full.slice(hasDate ? 0 : 11, hasTime ? timeEnd : 10);
}

function fullTextOfDigits(
  number: Integer,
  { hasDate, hasTime, fractionDigits }: MaskRule,
): string | undefined {
  const length = (hasDate ? 8 : 0) + (hasTime ? 6 : 0) + fractionDigits;
  const digits = String(number).padStart(length, "0");
  if (number < 0 || digits.length > length) return undefined;
  const full = `${hasDate ? "" : "19700101"}${digits}`
    .padEnd(20, "0")
    .replace(/^(....)(..)(..)(..)(..)(..)/, "$1-$2-$3T$4:$5:$6.");
  return microsOf(full) === undefined ? undefined : full;
}

/** Undefined for a number that is no date or time of the mask. Zero is one only at midnight and in 1970. */
export function formatIsoDate(number: Integer, mask: DateMask, utc: boolean): string | undefined {
  const rule = rules[mask];
  const full = rule.count
    ? fullText((BigInt(number) - rule.count.epoch) * rule.count.unitMicros)
    : fullTextOfDigits(number, rule);
  return full && partOf(full, rule) + (utc ? "Z" : "");
}

export function isoExample(mask: DateMask, utc: boolean): string {
  return partOf("2024-02-29T12:34:56.789012", rules[mask]) + (utc ? "Z" : "");
}

const isoPattern =
  /^(?:(\d{4}-\d\d-\d\d)(?:[T ](?=\d)|$))?(?:(\d\d:\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(Z|[-+]\d\d(?::?\d\d)?)?)?$/i;

function offsetMicros(zone: string): bigint {
  const [hours, minutes] = [Number(zone.slice(1, 3)), Number(zone.replace(":", "").slice(3))];
  if (hours > 23 || minutes > 59) throw new InputError("there is no such offset from UTC");
  return BigInt((zone.startsWith("-") ? -60 : 60) * (hours * 60 + minutes)) * secondMicros;
}

/** Nothing is cut off, and no zone is assumed. Messages leave the value out, since they reach logs. */
export function parseIsoDate(text: string, mask: DateMask, utc: boolean): bigint {
  const rule = rules[mask];
  const example = isoExample(mask, utc);
  const [, date, time, seconds = "00", fraction = "", zone] = isoPattern.exec(text) ?? [];
  if ((date !== undefined) !== rule.hasDate || (!date && !time))
    throw new InputError(`expected ISO 8601, such as ${example}`);
  if (utc && !zone)
    throw new InputError(`the field is in UTC, so the time needs Z or an offset, as in ${example}`);
  if (!utc && zone) throw new InputError(`the field has no time zone; write it as in ${example}`);
  const clock = `${time ?? "00:00"}:${seconds}`;
  if (/[1-9]/.test(rule.hasTime ? fraction.slice(rule.fractionDigits) : clock + fraction))
    throw new InputError(`the value is more precise than the field, which holds values such as ${example}`);
  const local = microsOf(`${date ?? "1970-01-01"}T${clock}.${fraction.padEnd(6, "0").slice(0, 6)}`);
  const micros = local === undefined ? undefined : local - offsetMicros(zone ?? "Z");
  const full = micros === undefined ? undefined : fullText(micros);
  if (micros === undefined || full === undefined) throw new InputError("there is no such date or time");
  if (rule.count) return micros / rule.count.unitMicros + rule.count.epoch;
  return BigInt(partOf(full, rule).replace(/\D/g, ""));
}
