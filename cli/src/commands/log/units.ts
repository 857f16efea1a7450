import { InvalidArgumentError } from "commander";

const secondsIn: Record<string, number> = { d: 86_400, h: 3600, m: 60, s: 1 };
const binaryBytesIn = { TiB: 2 ** 40, GiB: 2 ** 30, MiB: 2 ** 20, KiB: 2 ** 10 };
const bytesIn: Record<string, number> = { ...binaryBytesIn, TB: 1e12, GB: 1e9, MB: 1e6, kB: 1e3, B: 1 };

/** In seconds, or "none". */
export function parseAge(text: string): bigint | "none" {
  return parseLimit(text, secondsIn, "an age such as 90s, 30m, 12h or 7d");
}

/** In bytes, or "none". */
export function parseSize(text: string): bigint | "none" {
  return parseLimit(text, bytesIn, "a size such as 500MB or 20GiB");
}

function parseLimit(text: string, units: Record<string, number>, example: string): bigint | "none" {
  if (text === "none") return text;
  const [, count, unit] = /^(\d+(?:\.\d+)?) ?([a-z]+)$/.exec(text.toLowerCase()) ?? [];
  const [, factor = 0] = Object.entries(units).find(([name]) => name.toLowerCase() === unit) ?? [];
  const value = Math.round(Number(count) * factor);
  if (value >= 1 && Number.isSafeInteger(value)) return BigInt(value);
  throw new InvalidArgumentError(`It must be ${example}, or none.`);
}

/** The two largest units, such as "2d 4h". */
export function ageText(seconds: bigint): string {
  let rest = Number(seconds);
  const parts = Object.entries(secondsIn).flatMap(([unit, size]) => {
    const count = Math.floor(rest / size);
    rest %= size;
    return count > 0 ? [`${count}${unit}`] : [];
  });
  return parts.slice(0, 2).join(" ") || "0s";
}

export function sizeText(bytes: bigint): string {
  const [unit, size] = Object.entries(binaryBytesIn).find(([, size]) => bytes >= size) ?? ["B", 1];
  return `${Number((Number(bytes) / size).toFixed(1))} ${unit}`;
}

const isoTime = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:\.(\d{1,9}))?)?(Z|[+-]\d\d:\d\d)?)?$/;

/** ISO 8601, to the nanosecond. Without a zone it is UTC, like every time that is printed. */
export function parseTime(text: string): { seconds: bigint; nanos: number } {
  const [, day, minute = "00:00", second = ":00", fraction = "", zone = "Z"] = isoTime.exec(text) ?? [];
  const ms = Date.parse(`${day}T${minute}${second}${zone}`);
  // Date takes 30 February for a day in March.
  if (!day || !(ms >= 0) || !new Date(day).toISOString().startsWith(day)) {
    throw new InvalidArgumentError("It must be a time such as 2026-03-01T14:30:00Z, from 1970 on.");
  }
  return { seconds: BigInt(ms / 1000), nanos: Number(fraction.padEnd(9, "0")) };
}

export function timeText(micros: bigint): string {
  return new Date(Number(micros / 1000n))
    .toISOString()
    .replace("Z", `${String(micros % 1000n).padStart(3, "0")}Z`);
}
