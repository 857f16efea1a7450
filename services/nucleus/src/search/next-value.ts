import { Response, ResponseError } from "@inverta/call";
import type { ValueCount } from "@inverta/store";
import type { FileView } from "../calls/file-view.ts";
import { onlyKey } from "../pool/section.ts";
import type { ValueCursor } from "../pool/value-cursor.ts";
import { shownRecords, type Work } from "./each-record.ts";
import { termEntriesMax } from "./search.ts";

/** The cursor's next value among the records that the call may see, in all members of the file. */
export async function nextValue(
  view: FileView,
  cursor: ValueCursor,
  work: Work,
): Promise<ValueCount | undefined> {
  for (;;) {
    const value = await (view.members.length === 1
      ? cursor.peek(view.file.records, work.ios)
      : merged(view, cursor, work));
    if (!value || !view.guard?.hidesRecords) return value;
    const section = { ...cursor.section, occurrence: value.occurrence, range: onlyKey(value.key) };
    const isns = await view.lookUp(section, termEntriesMax, work.ios);
    if (!isns)
      throw new ResponseError(
        Response.listNotSorted,
        `more than ${termEntriesMax} records have the next value, too many to check`,
      );
    const shown = await shownRecords(view, isns, work);
    if (shown[0] !== undefined) return { ...value, count: shown.length, lowestIsn: shown[0] };
    cursor.place = value;
    work.proceed();
  }
}

async function merged(
  { members }: FileView,
  cursor: ValueCursor,
  { ios }: Work,
): Promise<ValueCount | undefined> {
  const peeked = await Promise.all(
    members.map(({ records }, index) => cursor.forMember(index).peek(records, ios)),
  );
  // The sort is stable, so the first has the lowest ISN.
  const [first, ...others] = peeked
    .filter((value) => value !== undefined)
    .sort((a, b) => cursor.compare(a, b));
  if (!first) return undefined;
  const equal = others.filter((value) => cursor.compare(value, first) === 0);
  return { ...first, count: equal.reduce((sum, { count }) => sum + count, first.count) };
}
