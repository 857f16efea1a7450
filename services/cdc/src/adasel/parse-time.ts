import { microsOfStoreClock, storeClockTickMicros } from "@inverta/sequential";
import { faultAt, type Tokens } from "./scanner.ts";

const yearMin = 1980;
const forms = "a time such as 20250131/235959, J(2025031/235959) or X'E0000000'";

/** The second or clock tick that a time names, in microseconds since 1970. 240000 is the end of its day. */
export function parseTime(tokens: Tokens): { start: number; end: number } {
  const token = tokens.peek();
  if (token.kind === "hex" && token.text.length === 8) {
    const start = microsOfStoreClock(Number.parseInt(tokens.take().text, 16));
    return { start, end: start + storeClockTickMicros };
  }
  if (token.kind === "text" || !/^(\d{8}(\/\d{6})?|J\(\s*\d{7}[\s/]+\d{6}\s*\))$/i.test(token.text))
    tokens.expected(forms);
  let digits = tokens.take().text.replace(/\D/g, "");
  if (digits.length === 8) {
    if (!/^\d{6}$/.test(tokens.peek().text)) tokens.expected("a time of day such as 235959");
    digits += tokens.take().text;
  }
  const part = (from: number, to?: number): number => Number(digits.slice(from, to));
  const [year, julian] = [part(0, 4), token.kind === "word"];
  if (year < yearMin) throw faultAt(token, `years start with ${yearMin}`);
  const day = new Date(julian ? Date.UTC(year, 0, part(4, 7)) : Date.UTC(year, part(4, 6) - 1, part(6, 8)));
  if (day.getUTCFullYear() !== year || (!julian && day.getUTCMonth() + 1 !== part(4, 6))) {
    throw faultAt(token, "there is no such day");
  }
  const [hour, minute, second] = [part(-6, -4), part(-4, -2), part(-2)];
  if (part(-6) > 240_000 || minute > 59 || second > 59) throw faultAt(token, "there is no such time of day");
  const start = (day.getTime() + ((hour * 60 + minute) * 60 + second) * 1000) * 1000;
  return { start, end: hour === 24 ? start : start + 1_000_000 };
}
