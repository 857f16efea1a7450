import { type ByteString, csvCell, fromByteString, startsFormula, utf8 } from "@inverta/encoding";
import type { ElementaryField } from "@inverta/record";
import type { Column } from "../layout/columns.ts";
import type { OutputField, OutputLayout } from "../layout/model.ts";
import { tooWide, valueReader, withPoint } from "../layout/values.ts";
import type { RowWriter } from "./contract.ts";
import { type Cells, flatWriter } from "./flatten.ts";
import { lineWriter } from "./lines.ts";
import type { RowWatch } from "./row-watch.ts";

const plainNumber = /^[-+]?[\d.,]+$/;

function textCell(text: string, layout: OutputLayout): string {
  return csvCell(layout.options.spreadsheetSafe && startsFormula(text) ? `'${text}` : text, layout.delimiter);
}

function cellOf(
  field: OutputField,
  source: ElementaryField,
  layout: OutputLayout,
): (value: ByteString) => string {
  const read = valueReader(field, source, layout.unsafeText);
  const { type, mask, width } = field;
  if (mask) {
    return (value) => {
      const plain = read(value);
      if (plain === "") return "";
      const text = mask.apply(plain).replace(/^([-+]?) +| +$/g, "$1");
      return plainNumber.test(text) ? csvCell(text, layout.delimiter) : textCell(text, layout);
    };
  }
  if (type.kind === "number") return (value) => withPoint(read(value), type.decimals);
  if (type.kind === "date") return (value) => read(value).replace("T", " ");
  if (type.kind !== "text") return read;
  return (value) => {
    const text = read(value);
    if (text.length > width) throw tooWide(text.length, width, "characters");
    // A character that the page lacks must fail here, where its field is known.
    if (layout.page !== utf8) layout.page.encode(text);
    return textCell(text, layout);
  };
}

export function csvWriter(layout: OutputLayout, columns: readonly Column[], watch: RowWatch): RowWriter {
  const { delimiter, lineEnd, page, file } = layout;
  const cells: Cells = {
    value(field, source) {
      const cell = cellOf(field, source, layout);
      return (value) => (value === null ? delimiter : delimiter + cell(value));
    },
    absent: () => delimiter,
    count: (count) => delimiter + count,
  };
  const line = watch.rows(({ layout: { version } }) => {
    const body = flatWriter(layout.nodes, version, cells, watch);
    return ({ flag, isn, record }) => flag + delimiter + file + delimiter + isn + body(record) + lineEnd;
  });
  const heading = columns.map(({ name }) => textCell(name, layout)).join(delimiter) + lineEnd;
  return lineWriter(
    line,
    (text) => (page === utf8 ? Buffer.from(text) : fromByteString(page.encode(text))),
    heading,
  );
}
