import type { Comparator } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";

/** The keys from `from` up to but not including `to`. "" is before every key; undefined is after all. */
export interface KeyRange {
  readonly from: ByteString;
  readonly to: ByteString | undefined;
}

/** The least byte string above `key`. */
function successor(key: ByteString): ByteString {
  return `${key}\0`;
}

export function rangeOf(comparator: Exclude<Comparator, "NE">, key: ByteString): KeyRange {
  switch (comparator) {
    case "EQ":
      return { from: key, to: successor(key) };
    case "LT":
      return { from: "", to: key };
    case "LE":
      return { from: "", to: successor(key) };
    case "GT":
      return { from: successor(key), to: undefined };
    case "GE":
      return { from: key, to: undefined };
  }
}

function isEmpty({ from, to }: KeyRange): boolean {
  return to !== undefined && from >= to;
}

export function inRanges(ranges: readonly KeyRange[], key: ByteString): boolean {
  return ranges.some(({ from, to }) => key >= from && (to === undefined || key < to));
}

/** The same keys as ascending ranges, none empty and no two touching. */
export function uniteRanges(ranges: readonly KeyRange[]): KeyRange[] {
  const united: KeyRange[] = [];
  const sorted = ranges
    .filter((range) => !isEmpty(range))
    .sort((left, right) => Number(left.from > right.from) - Number(left.from < right.from));
  for (const range of sorted) {
    const last = united.at(-1);
    if (!last || (last.to !== undefined && last.to < range.from)) united.push(range);
    else if (last.to !== undefined && (range.to === undefined || range.to > last.to)) {
      united[united.length - 1] = { from: last.from, to: range.to };
    }
  }
  return united;
}

function complement(ranges: readonly KeyRange[]): KeyRange[] {
  const gaps: KeyRange[] = [];
  let from = "";
  for (const range of uniteRanges(ranges)) {
    if (from < range.from) gaps.push({ from, to: range.from });
    if (range.to === undefined) return gaps;
    from = range.to;
  }
  return [...gaps, { from, to: undefined }];
}

export function subtractRanges(ranges: readonly KeyRange[], removed: readonly KeyRange[]): KeyRange[] {
  return complement([...complement(ranges), ...removed]);
}
