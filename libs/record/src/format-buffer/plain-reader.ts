// The common reads, written straight into bytes. RecordReader defines what a read gives, and does all others.
import type { Edition, IndexRange } from "@inverta/call";
import type { ByteString, DataEncoding } from "@inverta/encoding";
import type { SlotField, ValueType } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import { flatRecord, gaveUp, placeOf, recordHolder } from "../flat/flat-record.ts";
import { flatImageReader } from "../flat/from-image.ts";
import { flatRecordWriter } from "../flat/from-record.ts";
import type { RecordValues } from "../record-values.ts";
import type { BufferForm } from "../values/buffer-form.ts";
import { output, type Put, putCount, putOf, putValue } from "./plain-values.ts";
import { firstIndex, lastIndex, type Step } from "./plan.ts";

interface Item {
  /** In its holder. */
  readonly place: number;
  readonly put: Put;
  /** Of values or occurrences. */
  readonly isCount: boolean;
  /** Of an MU field. */
  readonly values: IndexRange | undefined;
  readonly nullable: boolean;
}

interface Run {
  /** The periodic group's, or 0. */
  readonly place: number;
  readonly occurrences: IndexRange;
  readonly items: readonly Item[];
}

const { places } = flatRecord;
const once: IndexRange = { from: 1, to: 1 };
/** The holder of an occurrence past the last. */
const nowhere = -1;

export class PlainReader {
  readonly #runs: readonly Run[];
  readonly #flattenImage: (image: ByteString) => boolean;
  readonly #flattenRecord: (record: RecordValues) => boolean;
  readonly #edition: Edition;

  private constructor(runs: Run[], layout: FileLayout) {
    this.#runs = runs;
    this.#flattenImage = flatImageReader(layout);
    this.#flattenRecord = flatRecordWriter(layout);
    this.#edition = layout.edition;
  }

  /** Undefined unless every element is a count, or a value of fixed length that needs little conversion. */
  static of(steps: readonly Step[], layout: FileLayout, encoding: DataEncoding): PlainReader | undefined {
    const count = (field: SlotField, type: ValueType, form: BufferForm): Item | undefined => {
      const put = form.format === "B" ? putOf(type, form, encoding) : undefined;
      return put && { place: placeOf(field), put, isCount: true, values: undefined, nullable: false };
    };
    const runs: Run[] = [];
    for (const step of steps) {
      if (step.kind !== "cells" && step.kind !== "occurrence-count") return undefined;
      const items =
        step.kind === "occurrence-count"
          ? [count(step.group, step.type, step.form)]
          : step.cells.map(({ aspect, field, type, form, values }): Item | undefined => {
              const { multiple, nullable } = field;
              if (multiple && !values) return count(field, type, form);
              const put = aspect === "value" && !field.chunked ? putOf(field, form, encoding) : undefined;
              return (
                put && {
                  place: placeOf(field),
                  put,
                  isCount: false,
                  values: multiple ? values : undefined,
                  nullable,
                }
              );
            });
      if (!items.every((item) => item !== undefined)) return undefined;
      const group = step.kind === "cells" && step.occurrences ? step.group : undefined;
      runs.push({
        place: group ? placeOf(group) : 0,
        occurrences: (group && step.kind === "cells" && step.occurrences) || once,
        items,
      });
    }
    return new PlainReader(runs, layout);
  }

  /** Undefined for a null, a value that does not fit, a very long result and the like. */
  read(record: RecordValues): ByteString | undefined {
    return this.#flattenRecord(record) ? this.#readFlat() : undefined;
  }

  /** The same for an image of the layout's own version. */
  readImage(image: ByteString): ByteString | undefined {
    return this.#flattenImage(image) ? this.#readFlat() : undefined;
  }

  #readFlat(): ByteString | undefined {
    let at = 0;
    for (const run of this.#runs) {
      at = run.place === 0 ? this.#readItems(run.items, recordHolder, at) : this.#readOccurrences(run, at);
      if (at === gaveUp) return undefined;
    }
    return output.toString("latin1", 0, at);
  }

  #readOccurrences({ place, occurrences: range, items }: Run, from: number): number {
    const count = places[place + 1] as number;
    const last = lastIndex(range, count, this.#edition);
    if (last > output.length) return gaveUp;
    let at = from;
    for (
      let index = firstIndex(range, count), reached = 0, holder = place;
      index <= last && at !== gaveUp;
      index++
    ) {
      for (; reached < Math.min(index, count); reached++) holder = places[holder] as number;
      at = this.#readItems(items, index >= 1 && index <= count ? holder : nowhere, at);
    }
    return at;
  }

  #readItems(items: readonly Item[], holder: number, from: number): number {
    let at = from;
    for (const { place, put, isCount, values: range, nullable } of items) {
      const first = holder === nowhere ? 0 : (places[holder + place] as number);
      const second = holder === nowhere ? 0 : (places[holder + place + 1] as number);
      if (!range) {
        if (first === 0 && nullable) return gaveUp;
        if (!(isCount ? putCount(put, second, at) : putValue(put, first, second - first, at))) return gaveUp;
        at += put.length;
        continue;
      }
      const last = lastIndex(range, second, this.#edition);
      for (let index = firstIndex(range, second); index <= last; index++) {
        const isThere = index >= 1 && index <= second;
        const start = isThere ? (places[first + 2 * index - 2] as number) : 0;
        const end = isThere ? (places[first + 2 * index - 1] as number) : 0;
        if ((start === 0 && nullable) || !putValue(put, start, end - start, at)) return gaveUp;
        at += put.length;
      }
    }
    return at;
  }
}
