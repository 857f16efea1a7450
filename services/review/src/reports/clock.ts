import { type TimeZone, timeZone } from "@inverta/encoding";

const DAY_MS = 86_400_000;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export interface Reading {
  readonly date: string;
  readonly time: string;
  readonly hour: string;
  readonly minute: string;
  readonly fiveMinutes: string;
  readonly quarterHour: string;
  readonly day: number;
  readonly weekday: string;
  readonly week: number;
  readonly month: number;
  readonly monthName: string;
  readonly year: number;
}

/** An ISO week belongs to the year of its Thursday. */
function isoWeek(date: Date): number {
  const thursday = new Date(date.getTime() + (3 - ((date.getUTCDay() + 6) % 7)) * DAY_MS);
  return Math.floor((thursday.getTime() - Date.UTC(thursday.getUTCFullYear())) / (7 * DAY_MS)) + 1;
}

function readingOf(local: Date): Reading {
  const text = local.toISOString();
  const bucket = (minutes: number): string =>
    text.slice(11, 14) + String(Math.floor(local.getUTCMinutes() / minutes) * minutes).padStart(2, "0");
  return {
    date: text.slice(0, 10),
    time: text.slice(11, 19),
    hour: bucket(60),
    minute: bucket(1),
    fiveMinutes: bucket(5),
    quarterHour: bucket(15),
    day: local.getUTCDate(),
    weekday: WEEKDAYS[local.getUTCDay()] ?? "",
    week: isoWeek(local),
    month: local.getUTCMonth() + 1,
    monthName: MONTHS[local.getUTCMonth()] ?? "",
    year: local.getUTCFullYear(),
  };
}

/** Reads instants in one time zone. Commands come in order of time, so it keeps the last second's reading. */
export class Clock {
  readonly #zone: TimeZone;
  #second = 0;
  #reading: Reading | undefined;

  /** Throws an InputError for an unknown zone. */
  constructor(zoneName = "UTC") {
    this.#zone = timeZone(zoneName);
  }

  at(micros: number): Reading {
    const second = Math.floor(micros / 1e6);
    if (this.#reading === undefined || second !== this.#second) {
      this.#second = second;
      this.#reading = readingOf(new Date((second + this.#zone.offsetAt(second)) * 1000));
    }
    return this.#reading;
  }
}
