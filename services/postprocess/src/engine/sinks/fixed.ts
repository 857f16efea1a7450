import { type ByteString, fromByteString } from "@inverta/encoding";
import { gaveUp } from "@inverta/record/flat";
import { countDigits, hasIndicator, valueBytes } from "../layout/columns.ts";
import type { OutputField, OutputLayout } from "../layout/model.ts";
import type { RowWriter } from "./contract.ts";
import { headerWriter } from "./fixed-header.ts";
import { fixedForm } from "./fixed-values.ts";
import { flatWriter } from "./flatten.ts";
import { type FixedCells, plainRowWriter } from "./plain-rows.ts";
import { copy, rowBytes } from "./row-bytes.ts";
import type { RowWatch } from "./row-watch.ts";

/** A row of up to this length always fits behind a part that is not yet full. */
const partBytes = rowBytes.length / 2;

function fixedCells(layout: OutputLayout): FixedCells {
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
    start: (field) => start(field, false),
    count: (count) => page.encode(delimiter + String(count).padStart(countDigits, "0")),
  };
}

/** `lineBytes` is the length of a row, with its line end. */
export function fixedWriter(layout: OutputLayout, lineBytes: number, watch: RowWatch): RowWriter {
  const cells = fixedCells(layout);
  const header = headerWriter(layout);
  const lineEnd = layout.page.encode(layout.lineEnd);
  const lineEndBytes = fromByteString(lineEnd);
  let end = 0;
  /** Gives the rest of a row that is too long for `rowBytes`. */
  const add = watch.rows(({ layout: file }) => {
    const body = flatWriter(layout.nodes, file.version, cells, watch);
    const plainBody = lineBytes <= partBytes ? plainRowWriter(layout, file, cells) : undefined;
    return (row): ByteString => {
      end = header(row, end);
      const plainEnd = plainBody && row.image ? plainBody(row.image, end) : gaveUp;
      if (plainEnd !== gaveUp) {
        end = copy(lineEndBytes, plainEnd);
        return "";
      }
      const rest = body(row.record) + lineEnd;
      if (end + rest.length > rowBytes.length) return rest;
      end += rowBytes.write(rest, end, "latin1");
      return "";
    };
  });
  const take = (rest: ByteString): Uint8Array => {
    const part = Buffer.allocUnsafe(end + rest.length);
    part.write(rest, rowBytes.copy(part, 0, 0, end), "latin1");
    end = 0;
    return part;
  };
  return {
    *write(rows) {
      for (const row of rows) {
        const rest = add(row);
        if (rest !== "" || end >= partBytes) yield take(rest);
      }
      if (end > 0) yield take("");
    },
    end: () => [],
  };
}
