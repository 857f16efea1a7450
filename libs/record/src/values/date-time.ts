// The eight date-time masks, and conversions between them. A moment is microseconds since the start of 1970.
import { Response, ResponseError } from "@inverta/call";
import { type Integer, narrowInteger, type TimeZone } from "@inverta/encoding";
import type { DateTimeMask } from "@inverta/fdt";
import type { ValueType } from "../fields.ts";

const dateTimeSubcode = {
  outOfRange: 21,
  daylightGap: 22,
  year: 23,
  month: 24,
  day: 25,
  hour: 26,
  minute: 27,
  second: 28,
  noTimeZone: 30,
  daylightOffset: 31,
} as const;

const secondMicros = 1_000_000n;
const dayMicros = 86_400n * secondMicros;
const naturalStart = -719_527n * dayMicros;
const momentMin = BigInt(Date.parse("0001-01-01T00:00:00Z")) * 1000n;
const momentEnd = BigInt(Date.parse("+010000-01-01T00:00:00Z")) * 1000n;

/** A mask counts units from a start, or is a stretch of the digits YYYYMMDDHHIISSXXXXXX. */
type Shape =
  { readonly unit: bigint; readonly start: bigint } | { readonly from: number; readonly to: number };

const shapes: Readonly<Record<DateTimeMask, Shape>> = {
  DATE: { from: 0, to: 8 },
  TIME: { from: 8, to: 14 },
  DATETIME: { from: 0, to: 14 },
  TIMESTAMP: { from: 0, to: 20 },
  NATDATE: { unit: dayMicros, start: naturalStart },
  NATTIME: { unit: 100_000n, start: naturalStart },
  UNIXTIME: { unit: secondMicros, start: 0n },
  XTIMESTAMP: { unit: 1n, start: 0n },
};

function fail(reason: string, subcode: number): never {
  throw new ResponseError(Response.conversionError, reason, { subcode });
}

function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

function inRange(moment: bigint): bigint {
  if (moment >= momentMin && moment < momentEnd) return moment;
  fail("the date is outside the years 1 to 9999", dateTimeSubcode.outOfRange);
}

export function isUtc(mask: DateTimeMask): boolean {
  return mask === "UNIXTIME" || mask === "XTIMESTAMP";
}

/** Zero stands for "unknown" in the masks where it is no date or time. */
export function isUnknown(mask: DateTimeMask, number: Integer): boolean {
  return number === 0 && mask !== "TIME" && !isUtc(mask);
}

/** A time of day gives no date, and a date no time of day. */
export function masksConvert(from: DateTimeMask, to: DateTimeMask): boolean {
  if (from === "TIME") return to === "TIME";
  return to !== "TIME" || (from !== "DATE" && from !== "NATDATE");
}

function momentOfDigits(digits: string): bigint {
  const part = (name: keyof typeof dateTimeSubcode, text: string, min: number, max: number): number => {
    const number = Number(text);
    return number >= min && number <= max ? number : fail(`the ${name} is invalid`, dateTimeSubcode[name]);
  };
  const year = part("year", digits.slice(0, 4), 1, 9999);
  const month = part("month", digits.slice(4, 6), 1, 12);
  // Date.UTC would read the years below 100 as 19xx.
  const date = new Date(0);
  date.setUTCFullYear(year, month, 0);
  date.setUTCDate(part("day", digits.slice(6, 8), 1, date.getUTCDate()));
  date.setUTCHours(
    part("hour", digits.slice(8, 10), 0, 23),
    part("minute", digits.slice(10, 12), 0, 59),
    part("second", digits.slice(12, 14), 0, 59),
  );
  return BigInt(date.getTime()) * 1000n + BigInt(digits.slice(14));
}

function momentOf(mask: DateTimeMask, number: Integer): bigint {
  const shape = shapes[mask];
  if ("unit" in shape) return inRange(BigInt(number) * shape.unit + shape.start);
  const length = shape.to - shape.from;
  const digits = String(number).padStart(length, "0");
  if (number < 0 || digits.length > length)
    fail(`the number is outside the range of ${mask}`, dateTimeSubcode.outOfRange);
  return momentOfDigits(("19700101".slice(0, shape.from) + digits).padEnd(20, "0"));
}

/** What the mask cannot hold is cut off. */
export function numberOfMoment(mask: DateTimeMask, moment: bigint): Integer {
  const shape = shapes[mask];
  if ("unit" in shape) return narrowInteger(floorDivide(inRange(moment) - shape.start, shape.unit));
  const seconds = floorDivide(inRange(moment), secondMicros);
  const whole = new Date(Number(seconds) * 1000).toISOString().slice(0, 19).replace(/\D/g, "");
  const digits = whole + String(moment - seconds * secondMicros).padStart(6, "0");
  return narrowInteger(BigInt(digits.slice(shape.from, shape.to)));
}

/** Between a field's own mask and that of a buffer. */
export interface MaskConversion {
  readonly stored: DateTimeMask;
  readonly given: DateTimeMask;
  /** The field is TZ. */
  readonly zoned: boolean;
  /** The buffer names no mask. A TZ field then converts only if the session has a zone. */
  readonly implied: boolean;
  /** The daylight offset that the caller gives with the value, in seconds. */
  readonly daylight?: number;
}

function secondsOf(moment: bigint): number {
  return Number(floorDivide(moment, secondMicros));
}

function needZone(zone: TimeZone | undefined): TimeZone {
  return (
    zone ?? fail("the session has no time zone; give OP one, as in TZ='UTC'", dateTimeSubcode.noTimeZone)
  );
}

export function dateTimeToCaller(
  { stored, given, zoned, implied }: MaskConversion,
  number: Integer,
  zone: TimeZone | undefined,
): Integer {
  if (implied && !zone) return number;
  if (isUnknown(stored, number)) return 0;
  const moment = momentOf(stored, number);
  const offset = zoned && !isUtc(given) ? needZone(zone).offsetAt(secondsOf(moment)) : 0;
  return numberOfMoment(given, moment + BigInt(offset) * secondMicros);
}

/** An hour that occurs twice is taken as standard time, unless `daylight` says otherwise. */
export function dateTimeFromCaller(
  { stored, given, zoned, implied, daylight }: MaskConversion,
  number: Integer,
  sessionZone: TimeZone | undefined,
): Integer {
  if (implied && !sessionZone && daylight === undefined) return number;
  if (isUnknown(given, number)) return 0;
  const moment = momentOf(given, number);
  if (!zoned || isUtc(given)) return numberOfMoment(stored, moment);
  const zone = needZone(sessionZone);
  const reading = secondsOf(moment);
  const instants = zone.instantsAt(reading);
  if (instants.length === 0) fail("the zone's clocks skip that time", dateTimeSubcode.daylightGap);
  const instant =
    instants.findLast((candidate) => daylight === undefined || zone.daylightAt(candidate) === daylight) ??
    fail("the zone has another daylight offset at that time", dateTimeSubcode.daylightOffset);
  return numberOfMoment(stored, moment + BigInt(instant - reading) * secondMicros);
}

/** In seconds, for a stored value of a TZ field. */
export function daylightOf(
  { dateTimeMask: mask }: ValueType,
  number: Integer,
  zone: TimeZone | undefined,
): number {
  if (!mask || isUnknown(mask, number)) return 0;
  return needZone(zone).daylightAt(secondsOf(momentOf(mask, number)));
}
