import { InputError, type Integer, integerFromDigits } from "@inverta/encoding";

const charactersMax = 400;

/** With exactly `decimals` digits after the point. */
export function formatDecimal(units: Integer, decimals: number): string {
  const digits = String(units < 0 ? -units : units).padStart(decimals + 1, "0");
  return `${units < 0 ? "-" : ""}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** The number in units of its last decimal place. Nothing is rounded. */
export function parseDecimal(text: string, decimals: number): Integer {
  const pattern = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,2}))?$/i;
  const [, sign, whole, fraction = "", exponent = "0"] =
    (text.length <= charactersMax && pattern.exec(text)) || [];
  if (whole === undefined) throw new InputError("expected a decimal number with a point, such as 1234.50");
  const digits = whole + fraction;
  const end = Math.max(0, whole.length + Number(exponent) + decimals);
  if (/[1-9]/.test(digits.slice(end)))
    throw new InputError(`the number has more decimal places than the field's ${decimals}`);
  return integerFromDigits(digits.slice(0, end).padEnd(end, "0") || "0", sign === "-");
}
