import { Response } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import {
  type ElementaryField,
  type FieldValue,
  type FileLayout,
  type LayoutField,
  occurrencesOf,
  type PeriodicGroup,
  type RecordValues,
  valuesOf,
} from "@inverta/record";
import { BufferReader, elementaryFieldsOf, emptySlot, type Slot } from "@inverta/record/values";
import { decodeValue, encoding, formText, nullIndicator, readForm } from "./value-forms.ts";

/** Takes its part of a record buffer into the record. */
type Step = (reader: BufferReader, record: Slot[]) => void;

const countForm = ",2,B";

function readCount(reader: BufferReader): number {
  const bytes = reader.take(2);
  return bytes.charCodeAt(0) | (bytes.charCodeAt(1) << 8);
}

function holdersOf(record: RecordValues, { periodicGroup }: ElementaryField): Slot[][] {
  return (periodicGroup ? occurrencesOf(record, periodicGroup) : [record]) as Slot[][];
}

function valueElements(field: ElementaryField, index: string): string {
  const value = field.name + index + formText(readForm(field));
  return field.nullable ? `${field.name}S${index}${nullIndicator.form},${value}` : value;
}

/** The indicators of all values come first, then the values. */
function valuesReader(field: ElementaryField): (reader: BufferReader, count: number) => FieldValue[] {
  const form = readForm(field);
  return (reader, count) => {
    const indicators = field.nullable ? reader.take(2 * count) : "";
    const values: FieldValue[] = [];
    for (let index = 0; index < count; index++) {
      const value = decodeValue(field, form, reader);
      values.push(indicators.startsWith(nullIndicator.null, 2 * index) ? null : value);
    }
    return values;
  };
}

/** LA and LB fields take no 1-N, so a read must know how many values there are. */
function needsIndexes(field: ElementaryField): boolean {
  return field.prefixBytes > 1 && (field.multiple || field.periodicGroup !== undefined);
}

/** A format buffer that reads fields whole, with every value and occurrence, and the way to take it apart. */
export class ReadFormat {
  readonly #layout: FileLayout;
  readonly #elements: string[] = [];
  readonly #steps: Step[] = [];
  readonly #indexed: ElementaryField[] = [];
  /** Of an empty list, 1-N gives one empty item in the mainframe edition. */
  readonly #itemsMin: number;
  /** For the first read of any record. */
  readonly text: string;

  /** With `countsOnly`, the record has the right number of values and occurrences, but all are empty. */
  constructor(layout: FileLayout, fields: readonly LayoutField[], countsOnly = false) {
    this.#layout = layout;
    this.#itemsMin = layout.edition === "mainframe" ? 1 : 0;
    const groups = new Set<PeriodicGroup>();
    for (const field of new Set(fields.flatMap(elementaryFieldsOf))) {
      const group = field.periodicGroup;
      if (group && !groups.has(group)) this.#addOccurrenceCount(group);
      if (group) groups.add(group);
      if (field.multiple) this.#addValueCounts(field);
      if (countsOnly) continue;
      if (needsIndexes(field)) this.#indexed.push(field);
      else this.#addValues(field);
    }
    this.text = `${this.#elements.join(",")}.`;
  }

  /**
   * `text` is the format buffer that was sent. If the result's `text` is another, the record is incomplete,
   * and must be read again with that one.
   */
  parse(recordBuffer: ByteString, text = this.text): { values: RecordValues; text: string } {
    const reader = new BufferReader(recordBuffer, encoding, Response.recordBufferTooShort);
    const values = [...this.#layout.emptyRecord()];
    for (const step of this.#steps) step(reader, values);
    if (this.#indexed.length === 0) return { values, text };
    const elements = [...this.#elements];
    const steps = this.#indexed.flatMap((field) => this.#indexedSteps(field, values, elements));
    const needed = `${elements.join(",")}.`;
    if (needed === text) for (const step of steps) step(reader, values);
    return { values, text: needed };
  }

  #addOccurrenceCount(group: PeriodicGroup): void {
    this.#elements.push(`${group.name}C${countForm}`);
    this.#steps.push((reader, record) => {
      record[group.slot] = Array.from({ length: readCount(reader) }, () => group.slots.map(emptySlot));
    });
  }

  #addValueCounts(field: ElementaryField): void {
    this.#elements.push(`${field.name}${field.periodicGroup ? "1-N" : ""}C${countForm}`);
    this.#steps.push((reader, record) => {
      const holders = holdersOf(record, field);
      for (const holder of holders) holder[field.slot] = new Array<FieldValue>(readCount(reader)).fill("");
      if (holders.length < this.#itemsMin) readCount(reader);
    });
  }

  #addValues(field: ElementaryField): void {
    const { multiple, periodicGroup, slot } = field;
    const index = multiple && periodicGroup ? "1-N(1-N)" : multiple || periodicGroup ? "1-N" : "";
    const read = valuesReader(field);
    this.#elements.push(valueElements(field, index));
    this.#steps.push((reader, record) => {
      const holders = holdersOf(record, field);
      const sent = (holder: RecordValues): number => Math.max(valuesOf(holder, field).length, this.#itemsMin);
      const values = read(reader, holders.reduce((sum, holder) => sum + sent(holder), 0) || this.#itemsMin);
      let next = 0;
      for (const holder of holders) {
        const start = next;
        next += sent(holder);
        holder[slot] = multiple
          ? values.slice(start, start + valuesOf(holder, field).length)
          : (values[start] as FieldValue);
      }
    });
  }

  #indexedSteps(field: ElementaryField, record: RecordValues, elements: string[]): Step[] {
    const read = valuesReader(field);
    return holdersOf(record, field).flatMap((holder, index): Step[] => {
      const { length } = valuesOf(holder, field);
      if (length === 0) return [];
      elements.push(valueElements(field, indexText(field, index + 1, length)));
      return [
        (reader) => {
          const values = read(reader, length);
          holder[field.slot] = field.multiple ? values : (values[0] as FieldValue);
        },
      ];
    });
  }
}

/** The index that names the first `count` values of a field, in one occurrence if it is periodic. */
export function indexText(
  { multiple, periodicGroup }: ElementaryField,
  occurrence: number,
  count: number,
): string {
  if (!periodicGroup) return multiple ? `1-${count}` : "";
  return multiple ? `${occurrence}(1-${count})` : String(occurrence);
}
