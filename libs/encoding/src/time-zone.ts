import { InputError, quoteInput } from "./input-error.ts";

const daySeconds = 86_400;
const cachedDaysMax = 1024;

/** Shorter than any season of summer or winter time. */
const probeDays = 28;
const probesPerYear = 13;

/** A zone of the tz database. Instants and clock readings are seconds since the start of 1970. */
export class TimeZone {
  readonly name: string;
  readonly #format: Intl.DateTimeFormat;
  /** The offset at the start of each day met lately, since asking Intl costs more than a whole call. */
  readonly #offsetsByDay = new Map<number, number>();

  constructor(name: string) {
    this.#format = new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
    this.name = name;
  }

  /** What the zone's clocks are ahead of UTC. */
  offsetAt(instant: number): number {
    const day = Math.floor(instant / daySeconds);
    const offset = this.#offsetOnDay(day);
    return offset === this.#offsetOnDay(day + 1) ? offset : this.#lookUp(instant);
  }

  /**
   * The part of the offset that is daylight saving. Intl does not tell, so it is what the clocks were put
   * forward by within the past year and are put back by within the next.
   */
  daylightAt(instant: number): number {
    const offset = this.offsetAt(instant);
    const day = Math.floor(instant / daySeconds / probeDays) * probeDays;
    let before = offset;
    let after = offset;
    for (let probe = 0; probe < probesPerYear; probe++) {
      before = Math.min(before, this.#offsetOnDay(day - probe * probeDays));
      after = Math.min(after, this.#offsetOnDay(day + (probe + 1) * probeDays));
    }
    return offset - Math.max(before, after);
  }

  /** When the clocks show `reading`, earliest first: never in a gap, and twice where they are put back. */
  instantsAt(reading: number): number[] {
    const offsets = new Set([this.offsetAt(reading - daySeconds), this.offsetAt(reading + daySeconds)]);
    return [...offsets]
      .filter((offset) => this.offsetAt(reading - offset) === offset)
      .map((offset) => reading - offset);
  }

  #offsetOnDay(day: number): number {
    let offset = this.#offsetsByDay.get(day);
    if (offset === undefined) {
      if (this.#offsetsByDay.size >= cachedDaysMax) this.#offsetsByDay.clear();
      offset = this.#lookUp(day * daySeconds);
      this.#offsetsByDay.set(day, offset);
    }
    return offset;
  }

  #lookUp(instant: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([-+])(\d\d):(\d\d)(?::(\d\d))?/.exec(this.#format.format(instant * 1000)) ?? [];
    const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    return sign === "-" ? 0 - size : size;
  }
}

/** By lower-case name, so that the zones of the tz database bound it. */
const zones = new Map<string, TimeZone>();

/** Throws an InputError for a name that the tz database lacks. */
export function timeZone(name: string): TimeZone {
  const key = name.toLowerCase();
  let zone = zones.get(key);
  if (zone) return zone;
  try {
    // Intl also takes bare offsets such as +01:00, which are no zones.
    if (/^[A-Za-z][\w/+-]*$/.test(name)) zone = new TimeZone(name);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  if (!zone) throw new InputError(`the time zone ${quoteInput(name)} is unknown`);
  zones.set(key, zone);
  return zone;
}
