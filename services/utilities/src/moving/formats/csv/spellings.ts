// Numbers and dates as spreadsheets and people write them. Messages leave the value out, since they reach logs.
import { InputError } from "@inverta/encoding";

export type DecimalMark = "." | ",";

export interface NumberStyle {
  /** The user's choice, which every number must follow. */
  readonly given: DecimalMark | undefined;
  /** What other numbers of the file show. It decides only where a number has two readings. */
  readonly seen: DecimalMark | undefined;
}

const numberLengthMax = 500;
const signed = /^(?:([-+−]?)\s?([^()]*[^-()])|(.+)-|\((.+)\))$/;
const patterns: Record<DecimalMark, RegExp> = {
  ".": /^(\d*|[1-9]\d{0,2}(?:[,'’\s]\d{3})+)(?:\.(\d*))?(e[-+]?\d+)?$/i,
  ",": /^(\d*|[1-9]\d{0,2}(?:[.'’\s]\d{3})+)(?:,(\d*))?(e[-+]?\d+)?$/i,
};

/** The number with a point and no grouping, if `mark` is its decimal mark. */
function readingOf(text: string, mark: DecimalMark): string | undefined {
  const [, sign, plain, trailing, bracketed] = (text.length <= numberLengthMax && signed.exec(text)) || [];
  const [, whole, fraction = "", exponent = ""] =
    patterns[mark].exec(plain ?? trailing ?? bracketed ?? "x") ?? [];
  if (whole === undefined || whole + fraction === "") return undefined;
  const minus = sign === "" || sign === "+" ? "" : "-";
  return `${minus}${whole.replace(/\D/g, "") || "0"}${fraction && `.${fraction}`}${exponent}`;
}

/** The mark that all numbers with only one reading have. */
export function markOf(numbers: readonly string[]): DecimalMark | undefined {
  const marks = new Set<DecimalMark>();
  for (const text of numbers.filter((number) => /[.,]/.test(number))) {
    const [point, comma] = [readingOf(text.trim(), "."), readingOf(text.trim(), ",")];
    if (!point !== !comma) marks.add(point ? "." : ",");
  }
  return marks.size === 1 ? [...marks][0] : undefined;
}

/** `pointIsUsual`: with nothing else to go by, 1.234 has decimals. */
export function plainNumber(text: string, { given, seen }: NumberStyle, pointIsUsual: boolean): string {
  if (/^-?\d+$/.test(text)) return text;
  const point = given === "," ? undefined : readingOf(text, ".");
  const comma = given === "." ? undefined : readingOf(text, ",");
  if (point && comma && point !== comma) {
    if (seen) return seen === "." ? point : comma;
    if (pointIsUsual && text.includes(".")) return point;
    const sign = text.includes(".") ? "point" : "comma";
    throw new InputError(
      `the ${sign} may mark decimals or thousands; say which is the decimal mark with --decimal-mark`,
    );
  }
  const number = point ?? comma;
  if (number) return number;
  throw new InputError(given ? `expected a number with the decimal mark ${given}` : "expected a number");
}

/** For an exact field. A spreadsheet saves a long number as 1.23457E+11, which lacks its last digits. */
export function withoutExponent(number: string): string {
  const [, sign, whole = "", fraction = "", exponent] = /^(-?)(\d+)\.?(\d*)e(.+)$/i.exec(number) ?? [];
  if (exponent === undefined) return number;
  const decimals = fraction.length - Number(exponent);
  if (decimals < 0 || decimals > numberLengthMax)
    throw new InputError("a number with such an exponent may have lost digits; write them all");
  const digits = (whole + fraction).padStart(decimals + 1, "0");
  return decimals === 0 ? sign + digits : `${sign}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

const dayFirst = /^(\d\d?)([./-])(\d\d?)\2(\d{4})(?!\d)/;
const yearFirst = /^(\d{4})([./-])(\d\d?)\2(\d\d?)(?!\d)|^(\d{4})()(\d\d)(\d\d)$/;

/** Towards ISO 8601. Dots mean day, month, year wherever they are used; slashes and hyphens need `order`. */
export function isoDate(text: string, order: string): string {
  const iso = (match: string, year = "", month = "", day = ""): string =>
    `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}${text.slice(match.length).replace(/^ (\d:)/, " 0$1")}`;
  const [ymd, year, , month, day] = yearFirst.exec(text)?.filter((part) => part !== undefined) ?? [];
  if (ymd) return iso(ymd, year, month, day);
  const [dmy, first, sign, second, last] = dayFirst.exec(text) ?? [];
  if (!dmy) return text.replace(/^(\d:)/, "0$1");
  if (order === "" && sign !== ".")
    throw new InputError("the date may begin with the day or the month; say which with --date-order");
  return order === "mdy" ? iso(dmy, last, first, second) : iso(dmy, last, second, first);
}
