// The common reads, written straight into bytes. RecordReader defines what a read gives, and does all others.
import type { Edition, IndexRange } from "@inverta/call";
import type { ByteString, DataEncoding } from "@inverta/encoding";
import type { ValueType } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import type { RecordValues } from "../record-values.ts";
import type { BufferForm } from "../values/buffer-form.ts";
import { output, type Put, putCount, putOf, putValue } from "./plain-values.ts";
import { firstIndex, lastIndex, type Step } from "./plan.ts";
import { nullLength, type TapeSlot, tape, tapeImage, tapeRecord, tapeSlotsOf } from "./record-tape.ts";

interface Item {
  readonly slot: number;
  readonly put: Put;
  /** Of values or occurrences. */
  readonly isCount: boolean;
  /** Of an MU field. */
  readonly values: IndexRange | undefined;
  readonly absentLength: number;
}

interface Run {
  /** The periodic group's, or -1. */
  readonly slot: number;
  readonly occurrences: IndexRange;
  readonly items: readonly Item[];
}

const once: IndexRange = { from: 1, to: 1 };
const gaveUp = -1;
/** The place on the tape of an occurrence past the last. */
const nowhere = -1;

export class PlainReader {
  readonly #runs: readonly Run[];
  readonly #slots: readonly TapeSlot[];
  readonly #edition: Edition;

  private constructor(runs: Run[], layout: FileLayout) {
    this.#runs = runs;
    this.#slots = tapeSlotsOf(layout.imageSlots);
    this.#edition = layout.edition;
  }

  /** Undefined unless every element is a count, or a value of fixed length that needs little conversion. */
  static of(steps: readonly Step[], layout: FileLayout, encoding: DataEncoding): PlainReader | undefined {
    const count = (slot: number, type: ValueType, form: BufferForm): Item | undefined => {
      const put = form.format === "B" ? putOf(type, form, encoding) : undefined;
      return put && { slot, put, isCount: true, values: undefined, absentLength: 0 };
    };
    const runs: Run[] = [];
    for (const step of steps) {
      if (step.kind !== "cells" && step.kind !== "occurrence-count") return undefined;
      const items =
        step.kind === "occurrence-count"
          ? [count(step.group.slot, step.type, step.form)]
          : step.cells.map(({ aspect, field, type, form, values }): Item | undefined => {
              const { slot, multiple } = field;
              if (multiple && !values) return count(slot, type, form);
              const put = aspect === "value" && !field.chunked ? putOf(field, form, encoding) : undefined;
              const absentLength = field.nullable ? nullLength : 0;
              return (
                put && { slot, put, isCount: false, values: multiple ? values : undefined, absentLength }
              );
            });
      if (!items.every((item) => item !== undefined)) return undefined;
      const group = step.kind === "cells" && step.occurrences ? step.group : undefined;
      runs.push({
        slot: group?.slot ?? -1,
        occurrences: (group && step.kind === "cells" && step.occurrences) || once,
        items,
      });
    }
    return new PlainReader(runs, layout);
  }

  /** Undefined for a null, a value that does not fit, a very long result and the like. */
  read(record: RecordValues): ByteString | undefined {
    return tapeRecord(this.#slots, record) ? this.#readTape() : undefined;
  }

  /** The same for an image of the layout's own version. */
  readImage(image: ByteString): ByteString | undefined {
    return tapeImage(this.#slots, image) ? this.#readTape() : undefined;
  }

  #readTape(): ByteString | undefined {
    let at = 0;
    for (const { slot, occurrences: range, items } of this.#runs) {
      if (slot < 0) {
        at = this.#readItems(items, 0, at);
        if (at === gaveUp) return undefined;
        continue;
      }
      const count = tape[2 * slot + 1] as number;
      const width = 2 * (this.#slots[slot]?.members?.length ?? 0);
      const last = lastIndex(range, count, this.#edition);
      if (last > output.length) return undefined;
      for (let index = firstIndex(range, count); index <= last; index++) {
        const holder =
          index >= 1 && index <= count ? (tape[2 * slot] as number) + (index - 1) * width : nowhere;
        at = this.#readItems(items, holder, at);
        if (at === gaveUp) return undefined;
      }
    }
    return output.toString("latin1", 0, at);
  }

  #readItems(items: readonly Item[], holder: number, from: number): number {
    let at = from;
    for (const { slot, put, isCount, values: range, absentLength } of items) {
      const start = holder === nowhere ? 0 : (tape[holder + 2 * slot] as number);
      const size = holder === nowhere ? (range ? 0 : absentLength) : (tape[holder + 2 * slot + 1] as number);
      if (!range) {
        if (!(isCount ? putCount(put, size, at) : putValue(put, start, size, at))) return gaveUp;
        at += put.length;
        continue;
      }
      const last = lastIndex(range, size, this.#edition);
      for (let index = firstIndex(range, size); index <= last; index++) {
        const place = start + 2 * (index - 1);
        const isWritten =
          index >= 1 && index <= size
            ? putValue(put, tape[place] as number, tape[place + 1] as number, at)
            : putValue(put, 0, absentLength, at);
        if (!isWritten) return gaveUp;
        at += put.length;
      }
    }
    return at;
  }
}
