// Open systems' SEPARATOR: the order of a decompressed record, with each value and count as text.
import { InputError, readAsUtf8 } from "@inverta/encoding";
import { isTextFormat, occurrencesMax } from "@inverta/fdt";
import {
  type ElementaryField,
  type FieldValue,
  occurrencesOf,
  type RecordValues,
  referenceOf,
  valuesOf,
  valueToJson,
} from "@inverta/record";
import {
  absentValue,
  compactValues,
  type Slot,
  type SlotField,
  scalarFromJson,
  trimOccurrences,
} from "@inverta/record/values";
import { slotFieldsOf } from "@inverta/sequential";
import {
  asFault,
  type Form,
  type InputItem,
  type NamedLayout,
  type RecordReader,
  type RecordWriter,
  withField,
} from "../contract.ts";
import { chosenFields } from "../field-names.ts";
import { type Hold, lineWriter, textPage } from "../line-writer.ts";
import { isnOfText } from "./cells.ts";
import { type Cell, type Row, RowDecoder, RowSplitter } from "./rows.ts";

class CellSequence {
  readonly #cells: readonly Cell[];
  #at = 0;

  constructor(cells: readonly Cell[]) {
    this.#cells = cells;
  }

  next(): Cell {
    const cell = this.#cells[this.#at++];
    if (cell === undefined) throw new InputError("the line has too few values");
    return cell;
  }

  /** A separator may follow the last value too. */
  checkEnd(): void {
    const rest = this.#cells.slice(this.#at);
    if (rest.length > 1 || rest[0]) throw new InputError(`the line has ${rest.length} values too many`);
  }

  slot(field: SlotField): Slot {
    try {
      if (field.kind === "field" && !field.multiple) return this.#value(field);
      const count = (this.next() ?? "0").trim();
      if (!/^\d+$/.test(count) || Number(count) > occurrencesMax) throw new InputError("expected a count");
      const items = { length: Number(count) };
      return field.kind === "periodic"
        ? trimOccurrences(
            field,
            Array.from(items, () => field.slots.map((member) => this.slot(member))),
          )
        : compactValues(
            field,
            Array.from(items, () => this.#value(field)),
          );
    } catch (error) {
      throw withField(error, field.name);
    }
  }

  #value(field: ElementaryField): FieldValue {
    const cell = this.next();
    const text = isTextFormat(field.format) ? cell : cell?.trim();
    return text ? scalarFromJson(field, text) : absentValue(field);
  }
}

export function separatedReader(
  form: Form,
  named: NamedLayout,
  bytes: AsyncIterable<Uint8Array>,
): RecordReader {
  const fields = slotFieldsOf(chosenFields(named, form.fields));
  const notes: string[] = [];
  const splitter = new RowSplitter({ delimiter: form.delimiter || ",", quotes: false });
  const decoder = new RowDecoder(notes);
  let isAssumed = true;
  const itemOf = (row: Row): InputItem => {
    const { line: origin, source } = row;
    const cells = new CellSequence(decoder.cells(row, isAssumed));
    try {
      const isn = form.withIsn ? isnOfText(cells.next() ?? "") : undefined;
      const record = named.layout.emptyRecord().slice();
      for (const field of fields) record[field.slot] = cells.slot(field);
      cells.checkEnd();
      return { origin, source, isn, record };
    } catch (error) {
      return { origin, source, fault: asFault(error) };
    }
  };
  const itemsOf = (rows: Row[]): InputItem[] => rows.filter(({ source }) => source !== "").map(itemOf);
  return {
    unit: "line",
    notes,
    keep: (source) => `${source}\n`,
    keptHead: () => (isAssumed ? "" : "\xef\xbb\xbf"),
    async *batches() {
      for await (const stretch of readAsUtf8(
        bytes,
        form.codePage === 0 ? undefined : textPage(form.codePage),
      )) {
        ({ isAssumed } = stretch);
        yield itemsOf(splitter.push(stretch.bytes, false));
      }
      yield itemsOf(splitter.push("", true));
    },
  };
}

export function separatedWriter(form: Form, named: NamedLayout): RecordWriter {
  const fields = slotFieldsOf(chosenFields(named, form.fields));
  const delimiter = form.delimiter || ",";
  const checked = (text: string, { name }: ElementaryField): string => {
    if (!text.includes(delimiter) && !/[\r\n]/.test(text)) return text;
    throw new InputError("the text holds the delimiter or a line end; choose another --delimiter, or CSV", {
      field: name,
    });
  };
  const cellOf = (field: ElementaryField, value: FieldValue, hold: Hold): string => {
    const reference = referenceOf(value);
    if (reference) return hold({ reference, field }, (text) => checked(text, field));
    if (value === null) return "";
    const text = checked(String(valueToJson(field, value)), field);
    if (text !== "" || !field.nullable) return text;
    // A blank is empty text, where nothing is a null.
    if (!field.keepsBlanks) return checked(" ", field);
    throw new InputError("empty text in an NB field could not be told from a null; choose CSV", {
      field: field.name,
    });
  };
  const cellsOf = (slots: readonly SlotField[], holder: RecordValues, hold: Hold): (string | number)[] =>
    slots.flatMap((field) => {
      if (field.kind === "periodic") {
        const occurrences = occurrencesOf(holder, field);
        return [
          occurrences.length,
          ...occurrences.flatMap((occurrence) => cellsOf(field.slots, occurrence, hold)),
        ];
      }
      const cells = valuesOf(holder, field).map((value) => cellOf(field, value, hold));
      return field.multiple ? [cells.length, ...cells] : cells;
    });
  return lineWriter(({ isn, record }, hold) => {
    const cells = [...(form.withIsn ? [isn] : []), ...cellsOf(fields, record, hold)];
    // An empty line would be no record.
    return `${cells.join(delimiter) || delimiter}\n`;
  }, textPage(form.codePage));
}
