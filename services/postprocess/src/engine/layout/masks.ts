import { InputError, quoteInput } from "@inverta/encoding";
import type { DateType } from "./model.ts";

/** An edit mask. What it gives is text to every loader. */
export interface Mask {
  readonly text: string;
  /** Takes a number in units of its last place, or a date in ISO 8601. Gives as many characters as `text` has. */
  apply(value: string): string;
}

const charactersMax = 100;

function fault(mask: string, reason: string): InputError {
  return new InputError(`the mask ${quoteInput(mask)} ${reason}`);
}

function checkCharacters(mask: string): void {
  if (mask.length > charactersMax || !/^[ -~]+$/.test(mask))
    throw fault(mask, `must have at most ${charactersMax} characters of printable ASCII`);
}

/**
 * A 9 is a digit. Z and * are digits too, but stand for a blank or a * before the first one shown, as does any
 * punctuation there. A first or last + or - is the sign. Z(5) means ZZZZZ.
 */
export function numberMask(written: string, decimals: number): Mask {
  checkCharacters(written);
  const text = written
    .toUpperCase()
    .replace(/([9Z*])\((\d\d?)\)/g, (_, symbol, times) => symbol.repeat(times));
  checkCharacters(text);
  const [, leading = "", body = "", trailing = ""] = /^([-+]?)(.*?)([-+]?)$/.exec(text) ?? [];
  if (!/^[9Z*][9Z*.,/:' -]*$/.test(body) || (leading && trailing))
    throw fault(written, "may have the digits 9, Z and *, punctuation between them, and one sign");
  // Nothing is rounded, and a point in another place would show another number.
  if (decimals > 0 && !new RegExp(`[.,][9Z*]{${decimals}}$`).test(body))
    throw fault(written, `must end with a point or a comma and the field's ${decimals} decimal places`);
  const places = body.replace(/[^9Z*]/g, "").length;
  const point = decimals > 0 ? body.length - decimals - 1 : body.length;
  const fill = body.includes("*") ? "*" : " ";
  const sign = leading + trailing;
  return {
    text,
    apply(value) {
      const negative = value.startsWith("-");
      if (negative && !sign) throw new InputError("the number is negative, and its mask has no sign");
      const digits = value.slice(negative ? 1 : 0).padStart(places, "0");
      if (digits.length > places)
        throw new InputError(`the number has more than its mask's ${places} digits`);
      let edited = "";
      let started = false;
      for (let index = 0, next = 0; index < body.length; index++) {
        const symbol = body.charAt(index);
        const digit = "9Z*".includes(symbol) ? digits.charAt(next++) : undefined;
        started ||= symbol === "9" || index >= point || (digit !== undefined && digit !== "0");
        edited += started ? (digit ?? symbol) : fill;
      }
      const shown = negative ? "-" : sign.replace("-", " ");
      return leading ? shown + edited : edited + shown;
    },
  };
}

const dateToken = /YYYY|YY|MM|DD|HH|II|SS|T{1,6}|./g;

/** Where each token lies in ISO 8601. */
function tokenPlaces({ parts, fractionDigits }: DateType): Map<string, number> {
  const time = parts === "time" ? 0 : 11;
  const fractions = Array.from({ length: fractionDigits }, (_, n) => ["T".repeat(n + 1), time + 9] as const);
  return new Map([
    ...(parts === "time" ? [] : Object.entries({ YYYY: 0, YY: 2, MM: 5, DD: 8 })),
    ...(parts === "date" ? [] : Object.entries({ HH: time, II: time + 3, SS: time + 6 })),
    ...fractions,
  ]);
}

/** With Natural's letters: II is the minutes, and each T a digit of the seconds' fraction. */
export function dateMask(written: string, type: DateType): Mask {
  checkCharacters(written);
  const text = written.toUpperCase();
  if (/HH\W?MM/.test(text)) throw fault(written, "has the month after the hours; the minutes are II");
  const places = tokenPlaces(type);
  const tokens = (text.match(dateToken) ?? []).map((token) => ({ token, at: places.get(token) }));
  if (tokens.some(({ token, at }) => at === undefined && /[A-Z\d]/.test(token)))
    throw fault(written, `may have only punctuation and ${[...places.keys()].join(", ")} for this field`);
  return {
    text,
    apply(iso) {
      let edited = "";
      for (const { token, at } of tokens)
        edited += at === undefined ? token : iso.slice(at, at + token.length);
      return edited;
    },
  };
}

export function compactMask(type: DateType): Mask {
  const time = `HHIISS${"T".repeat(type.fractionDigits)}`;
  return dateMask({ date: "YYYYMMDD", time, timestamp: `YYYYMMDD${time}` }[type.parts], type);
}
