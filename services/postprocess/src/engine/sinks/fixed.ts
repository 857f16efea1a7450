import { type ByteString, fromByteString, InputError } from "@inverta/encoding";
import { countDigits, hasIndicator, valueBytes } from "../layout/columns.ts";
import type { OutputField, OutputLayout } from "../layout/model.ts";
import { userText } from "../layout/survey.ts";
import { placed } from "../layout/values.ts";
import type { Row, RowWriter } from "./contract.ts";
import { fixedForm } from "./fixed-values.ts";
import { type Cells, flatWriter } from "./flatten.ts";
import { lineWriter } from "./lines.ts";
import type { RowWatch } from "./row-watch.ts";

function digits(number: number, length: number): string {
  return String(number).padStart(length, "0");
}

function fixedCells(layout: OutputLayout): Cells {
  const { page, delimiter, options } = layout;
  const start = (field: OutputField, isNull: boolean): ByteString =>
    page.encode(hasIndicator(field, layout) ? delimiter + (isNull ? "Y" : "N") + delimiter : delimiter);
  const blanks = (field: OutputField): ByteString => page.blank.repeat(valueBytes(field, layout));
  // A program may compute with a native value without looking at its indicator.
  const nullCell = (field: OutputField): ByteString =>
    start(field, true) + (options.native ? fixedForm(field, field.definition, layout)("") : blanks(field));
  return {
    value(field, source) {
      const form = fixedForm(field, source, layout);
      const [before, whenNull] = [start(field, false), nullCell(field)];
      return (value) => (value === null ? whenNull : before + form(value));
    },
    absent(field) {
      if (field.nullable) return nullCell(field);
      const isStored = field.type === field.storedType;
      return (
        start(field, false) + (isStored ? fixedForm(field, field.definition, layout)("") : blanks(field))
      );
    },
    count: (count) => page.encode(delimiter + digits(count, countDigits)),
  };
}

function headerWriter({
  database,
  file,
  page,
  delimiter,
  userWidth,
  options,
}: OutputLayout): (row: Row) => ByteString {
  const start = digits(database, 5) + delimiter + digits(file, 5) + delimiter;
  const [plainEnd, backoutEnd] = [" ", "Y"].map((flag) => page.encode(`${delimiter}${flag}${delimiter}   `));
  const userBytes = (user: string): ByteString => {
    try {
      const bytes = page.encode(userText(user));
      if (bytes.length <= userWidth) return bytes.padEnd(userWidth, page.blank);
      throw new InputError(
        `the ID needs ${bytes.length} bytes, and the layout has ${userWidth}; raise --user-width`,
      );
    } catch (error) {
      throw placed(error, "USER");
    }
  };
  return ({ isn, sequence, flag, timeMicros, user, backout }) => {
    const moment = new Date(timeMicros / 1000 + options.timeDifferentialMinutes * 60_000);
    const day = moment.getUTCFullYear() * 10_000 + (moment.getUTCMonth() + 1) * 100 + moment.getUTCDate();
    const clock = moment.getUTCHours() * 10_000 + moment.getUTCMinutes() * 100 + moment.getUTCSeconds();
    const key = digits(isn, 10) + delimiter + digits(sequence, 10) + delimiter + flag + delimiter;
    const ascii = start + key + digits(day, 8) + digits(clock, 6) + delimiter;
    return (page.ebcdic ? page.encode(ascii) : ascii) + userBytes(user) + (backout ? backoutEnd : plainEnd);
  };
}

export function fixedWriter(layout: OutputLayout, watch: RowWatch): RowWriter {
  const cells = fixedCells(layout);
  const header = headerWriter(layout);
  const lineEnd = layout.page.encode(layout.lineEnd);
  const line = watch.rows(({ layout: { version } }) => {
    const body = flatWriter(layout.nodes, version, cells, watch);
    return (row) => header(row) + body(row.record) + lineEnd;
  });
  return lineWriter(line, fromByteString);
}
