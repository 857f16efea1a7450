import { csvCell } from "@inverta/encoding";
import { isTextFormat } from "@inverta/fdt";
import { type FieldValue, type RecordValues, recordToJson, referenceOf } from "@inverta/record";
import { namedValueToJson, type SlotField } from "@inverta/record/values";
import { slotFieldsOf } from "@inverta/sequential";
import type { Form, NamedLayout, RecordWriter } from "../contract.ts";
import { chosenFields } from "../field-names.ts";
import { asJsonText, type Escape, type Hold, lineWriter, textPage } from "../line-writer.ts";
import { guarded } from "./formula-guard.ts";

type CellWriter = (record: RecordValues, hold: Hold) => string;

const lineEnd = "\r\n";

const doubled = (text: string): string => text.replaceAll('"', '""');

/** `ISN`, then a column for each field. An MU field or a periodic group is a JSON array in one cell. */
export function csvWriter(form: Form, named: NamedLayout): RecordWriter {
  const { naming } = named;
  const delimiter = form.delimiter || ",";
  const guard = form.exactText ? (text: string): string => text : guarded;
  const inCell: Escape = (text, isFirst) => doubled(isFirst ? guard(text) : text);
  const inList: Escape = (text, isFirst) => doubled(asJsonText(text, isFirst));

  const cellWriter = (field: SlotField): CellWriter => {
    const { key, meaning } = naming.nameOf(field.name);
    if (field.kind === "periodic" || field.multiple) {
      const alone = { fields: [field] };
      return (record, hold) => {
        if (record[field.slot]?.length === 0) return "";
        const json = recordToJson(alone, record, naming, (reference, holder) =>
          hold({ reference, field: holder }, inList),
        );
        return `"${doubled(JSON.stringify(json[key]))}"`;
      };
    }
    const isText = isTextFormat(field.format);
    return (record, hold) => {
      const value = record[field.slot] as FieldValue;
      if (value === null) return "";
      const reference = field.chunked ? referenceOf(value) : undefined;
      if (reference) return `"${hold({ reference, field }, inCell)}"`;
      const text = String(namedValueToJson(field, meaning, value));
      // Only where there can be a null does empty text need quotes.
      return text === "" && !field.nullable ? "" : csvCell(isText ? guard(text) : text, delimiter);
    };
  };

  const fields = slotFieldsOf(chosenFields(named, form.fields));
  const writers = fields.map(cellWriter);
  const headings = fields.map(({ name }) => csvCell(guard(naming.nameOf(name).key), delimiter));
  return lineWriter(
    ({ isn, record }, hold) => {
      // The quotes keep a record without values from passing for an empty row.
      let line = String(isn ?? '""');
      for (const write of writers) line += delimiter + write(record, hold);
      return line + lineEnd;
    },
    textPage(form.codePage),
    ["ISN", ...headings].join(delimiter) + lineEnd,
  );
}
