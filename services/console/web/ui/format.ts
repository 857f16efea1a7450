import { type Timestamp, timestampDate } from "@bufbuild/protobuf/wkt";

type Quantity = number | bigint;

export function count(value: Quantity | undefined): string {
  return value?.toLocaleString("en-US") ?? "";
}

export function counted(value: Quantity, one: string, many = `${one}s`): string {
  return `${count(value)} ${Number(value) === 1 ? one : many}`;
}

/** To three digits. */
export function rounded(value: number): string {
  return value.toLocaleString(
    "en-US",
    value < 100
      ? { maximumSignificantDigits: 3, maximumFractionDigits: 2, roundingPriority: "lessPrecision" }
      : { maximumFractionDigits: 0 },
  );
}

export function bytes(value: Quantity): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(Number(value), 1)) / 3), 4);
  return `${rounded(Number(value) / 1000 ** power)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

export function duration(micros: Quantity): string {
  const seconds = Number(micros) / 1e6;
  const [minutes, hours] = [Math.floor(seconds / 60), Math.floor(seconds / 3600)];
  if (hours >= 24) return `${Math.floor(hours / 24)} d ${hours % 24} h`;
  if (hours >= 1) return `${hours} h ${minutes % 60} min`;
  if (minutes >= 1) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  if (seconds >= 1) return `${rounded(seconds)} s`;
  return micros >= 1000 ? `${rounded(seconds * 1000)} ms` : `${rounded(Number(micros))} µs`;
}

/** In the browser's zone, in ISO 8601's order. A bigint is in microseconds since 1970. */
export function time(value: Timestamp | bigint | Date | undefined): string {
  if (!value) return "";
  const date =
    typeof value === "bigint"
      ? new Date(Number(value / 1000n))
      : value instanceof Date
        ? value
        : timestampDate(value);
  return date.toLocaleString("sv-SE");
}

/** An enum's value in words. */
export function word(values: Readonly<Record<string, number>>, value: number): string {
  return (Object.keys(values).find((name) => values[name] === value) ?? "")
    .toLowerCase()
    .replaceAll("_", " ");
}

/** A key in camel case, in words. */
export function spaced(key: string): string {
  return capital(key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replace(/\bisn\b/, "ISN"));
}

export function capital(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function sentence(text: string): string {
  return capital(text.trim()).replace(/(?<![.?!…])$/, ".");
}
