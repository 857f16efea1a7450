import { fromByteString, InputError } from "@inverta/encoding";
import type { OutputLayout } from "../layout/model.ts";
import { userText } from "../layout/survey.ts";
import { placed } from "../layout/values.ts";
import type { Row } from "./contract.ts";
import { copy, putDigits } from "./row-bytes.ts";

const secondsInDay = 86_400;
const cachedMax = 4096;

/** For the few values that most rows share. */
function cached<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    const known = values.get(key);
    if (known !== undefined) return known;
    if (values.size === cachedMax) values.clear();
    const value = make(key);
    values.set(key, value);
    return value;
  };
}

function userBytes(user: string, { page, userWidth }: OutputLayout): Uint8Array {
  try {
    const bytes = page.encode(userText(user));
    if (bytes.length <= userWidth) return fromByteString(bytes.padEnd(userWidth, page.blank));
    throw new InputError(
      `the ID needs ${bytes.length} bytes, and the layout has ${userWidth}; raise --user-width`,
    );
  } catch (error) {
    throw placed(error, "USER");
  }
}

/** Writes the header columns into `rowBytes`, and gives their end. */
export function headerWriter(layout: OutputLayout): (row: Row, at: number) => number {
  const { database, file, page, delimiter, options } = layout;
  const bytesOf = (...columns: string[]): Uint8Array => fromByteString(page.encode(columns.join(delimiter)));
  const start = bytesOf(...[database, file].map((number) => String(number).padStart(5, "0")), "");
  const [between, plainEnd, backoutEnd] = [bytesOf("", ""), bytesOf("", " ", "   "), bytesOf("", "Y", "   ")];
  const zero = page.encode("0").charCodeAt(0);
  const flagOf = cached((flag: string) => bytesOf("", flag, ""));
  const userOf = cached((user: string) => userBytes(user, layout));
  const dateOf = cached((day: number) =>
    bytesOf(new Date(day * secondsInDay * 1000).toISOString().slice(0, 10).replaceAll("-", "")),
  );
  return ({ isn, sequence, flag, timeMicros, user, backout }, from) => {
    const seconds = Math.floor(timeMicros / 1e6) + options.timeDifferentialMinutes * 60;
    const day = Math.floor(seconds / secondsInDay);
    const second = seconds - day * secondsInDay;
    const clock = Math.floor(second / 3600) * 10_000 + (Math.floor(second / 60) % 60) * 100 + (second % 60);
    let at = copy(between, putDigits(isn, 10, zero, copy(start, from)));
    at = copy(flagOf(flag), putDigits(sequence, 10, zero, at));
    at = copy(between, putDigits(clock, 6, zero, copy(dateOf(day), at)));
    return copy(backout ? backoutEnd : plainEnd, copy(userOf(user), at));
  };
}
