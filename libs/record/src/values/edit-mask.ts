import { InputError, type Integer } from "@inverta/encoding";

/**
 * E1 to E10. A 9 is a digit. A z or * is a digit too, but before the first one shown it is a blank or a *,
 * and so is any punctuation there. The - is a blank unless the number is negative.
 */
export const editMasks: readonly string[] = [
  "zzzzzzzzzzzzzzz",
  "zzzzzzzzzzzzzz9-",
  "zzzzzzzzz99.99.99",
  "zzzzzzzzz99/99/99",
  "z.zzz.zzz.zzz.zzz,zz",
  "z,zzz,zzz,zzz,zzz.zz",
  "z,zzz,zzz,zzz,zz9.99-",
  "z.zzz.zzz.zzz.zz9,99-",
  "*,***,***,***,**9.99-",
  "*.***.***.***.**9,99-",
];

/** The number in the last `length` characters of the mask. */
export function editNumber(mask: string, length: number, integer: Integer): string {
  const pattern = mask.slice(-length);
  const places = pattern.replace(/[^z*9]/g, "").length;
  const digits = (integer === 0 ? "" : String(integer).replace("-", "")).padStart(places, "0");
  if (digits.length > places) throw new InputError(`the number has more than the mask's ${places} digits`);
  const fill = mask.startsWith("*") ? "*" : " ";
  let started = mask.slice(0, -length).includes("9");
  let next = 0;
  let text = "";
  for (const symbol of pattern) {
    const digit = "z*9".includes(symbol) ? digits.charAt(next++) : undefined;
    started ||= symbol === "9" || (digit !== undefined && digit !== "0");
    if (symbol === "-") text += integer < 0 ? "-" : " ";
    else text += started ? (digit ?? symbol) : fill;
  }
  return text;
}
