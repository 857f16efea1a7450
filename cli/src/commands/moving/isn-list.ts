import { decodeTextFile, InputError, quoteInput } from "@inverta/encoding";

const isnMax = 4_294_967_294;

/** The first and the last ISN of each item, such as `7` or `10-20`. Blanks, commas and semicolons part them. */
export function parseIsnRanges(text: string): number[] {
  const items = text
    .replace(/\s+/g, " ")
    .replace(/ ?[-–] ?/g, "-")
    .split(/[\s,;]+/)
    .filter(Boolean);
  return items.flatMap((item) => {
    const [, first, last = first] = /^"?(\d{1,10})(?:-(\d{1,10}))?"?$/.exec(item) ?? [];
    if (Number(first) >= 1 && Number(first) <= Number(last) && Number(last) <= isnMax)
      return [Number(first), Number(last)];
    throw new InputError(
      `${quoteInput(item)} is neither an ISN from 1 to ${isnMax} nor a rising range such as 10-20`,
    );
  });
}

/** One item a line. A line `ISN`, and whatever follows a `#`, is passed over. */
export function parseIsnList(bytes: Uint8Array): number[] {
  const bounds: number[] = [];
  for (const [at, whole] of decodeTextFile(bytes).split("\n").entries()) {
    const line = whole.replace(/#.*/, "");
    try {
      const ranges = /^\W*ISN\W*$/i.test(line) ? [] : parseIsnRanges(line);
      // 1,234 may be one ISN or two, and a wrong guess deletes records.
      if (ranges.length > 2) throw new InputError("a line has one ISN or one range, in plain digits");
      const [first = 0, last = 0] = ranges;
      if (bounds.at(-1) === first - 1) bounds[bounds.length - 1] = last;
      else if (first > 0) bounds.push(first, last);
    } catch (error) {
      throw error instanceof InputError ? error.at({ line: at + 1 }) : error;
    }
  }
  return bounds;
}
