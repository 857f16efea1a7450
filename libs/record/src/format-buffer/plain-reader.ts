// The common reads, written straight into bytes. RecordReader defines what a read gives, and does all others.
import type { Edition, IndexRange } from "@inverta/call";
import { type ByteString, type CodePage, type DataEncoding, transcode } from "@inverta/encoding";
import type { ValueType } from "../fields.ts";
import type { FieldValue, RecordValues } from "../record-values.ts";
import type { BufferForm } from "../values/buffer-form.ts";
import { storedPage } from "../values/stored-value.ts";
import { firstIndex, lastIndex, type Step } from "./plan.ts";

/** Writes a stored value at this offset, in its form's length. False leaves the record to RecordReader. */
type Put = (value: ByteString, at: number) => boolean;

interface Item {
  readonly slot: number;
  readonly length: number;
  /** Undefined for a count of values or occurrences. */
  readonly put: Put | undefined;
  readonly putCount: Put | undefined;
  /** Of an MU field. */
  readonly values: IndexRange | undefined;
  readonly absent: FieldValue;
}

interface Run {
  /** The periodic group's, or -1. */
  readonly slot: number;
  readonly occurrences: IndexRange;
  readonly items: readonly Item[];
}

const output = Buffer.allocUnsafeSlow(64 * 1024);
const once: IndexRange = { from: 1, to: 1 };
const noValues: readonly FieldValue[] = [];
const gaveUp = -1;

export class PlainReader {
  readonly #runs: readonly Run[];
  readonly #edition: Edition;

  private constructor(runs: Run[], edition: Edition) {
    this.#runs = runs;
    this.#edition = edition;
  }

  /** Undefined unless every element is a count, or a value of fixed length that needs little conversion. */
  static of(steps: readonly Step[], edition: Edition, encoding: DataEncoding): PlainReader | undefined {
    const count = (slot: number, type: ValueType, form: BufferForm): Item | undefined => {
      const putCount = form.format === "B" && isPlain(form) ? putBinary(type, form, encoding) : undefined;
      return (
        putCount && { slot, length: form.length, put: undefined, putCount, values: undefined, absent: "" }
      );
    };
    const runs: Run[] = [];
    for (const step of steps) {
      if (step.kind !== "cells" && step.kind !== "occurrence-count") return undefined;
      const items =
        step.kind === "occurrence-count"
          ? [count(step.group.slot, step.type, step.form)]
          : step.cells.map(({ aspect, field, type, form, values }): Item | undefined => {
              if (field.multiple && !values) return count(field.slot, type, form);
              const put = aspect === "value" && !field.chunked ? putOf(field, form, encoding) : undefined;
              const absent = field.nullable ? null : "";
              return (
                put && {
                  slot: field.slot,
                  length: form.length,
                  put,
                  putCount: undefined,
                  values: field.multiple ? values : undefined,
                  absent,
                }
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
    return new PlainReader(runs, edition);
  }

  /** Undefined for a null, a value that does not fit, a very long result and the like. */
  read(record: RecordValues): ByteString | undefined {
    let at = 0;
    for (const { slot, occurrences: range, items } of this.#runs) {
      if (slot < 0) {
        at = this.#readItems(items, record, at);
        if (at === gaveUp) return undefined;
        continue;
      }
      const occurrences = record[slot] as readonly RecordValues[];
      const last = lastIndex(range, occurrences.length, this.#edition);
      if (last > output.length) return undefined;
      for (let index = firstIndex(range, occurrences.length); index <= last; index++) {
        at = this.#readItems(items, occurrences[index - 1], at);
        if (at === gaveUp) return undefined;
      }
    }
    return output.toString("latin1", 0, at);
  }

  #readItems(items: readonly Item[], holder: RecordValues | undefined, start: number): number {
    let at = start;
    for (const { slot, length, put, putCount, values: range, absent } of items) {
      if (put && !range) {
        const value = holder ? (holder[slot] as FieldValue) : absent;
        if (value === null || at + length > output.length || !put(value, at)) return gaveUp;
        at += length;
        continue;
      }
      const values = holder ? (holder[slot] as readonly FieldValue[]) : noValues;
      if (!put || !range) {
        const count = values.length;
        if (count > 0xff || at + length > output.length || !putCount?.(String.fromCharCode(count), at))
          return gaveUp;
        at += length;
        continue;
      }
      const last = lastIndex(range, values.length, this.#edition);
      for (let index = firstIndex(range, values.length); index <= last; index++) {
        const value = values[index - 1] ?? absent;
        if (value === null || at + length > output.length || !put(value, at)) return gaveUp;
        at += length;
      }
    }
    return at;
  }
}

function isPlain({ length, prefixBytes, editMask, dateTime, segment }: BufferForm): boolean {
  return length > 0 && prefixBytes === 0 && !editMask && !dateTime && !segment;
}

function putOf(type: ValueType, form: BufferForm, encoding: DataEncoding): Put | undefined {
  if (!isPlain(form)) return undefined;
  const isPacked = type.format === "P" || type.format === "U";
  if (isPacked && form.format === "U") return putZoned(type, form, encoding);
  if (isPacked && form.format === "P") return putPacked(type, form);
  if (type.format !== form.format) return undefined;
  if (type.format === "B" || type.format === "F") return putBinary(type, form, encoding);
  if (type.format !== "A") return undefined;
  return putText(storedPage(type), type.unconverted ? storedPage(type) : encoding.codePage, form);
}

const textTables = new Map<string, Int16Array>();

/** -1 where the other page lacks the character. */
function textTable(from: CodePage, to: CodePage): Int16Array {
  const key = `${from.number}:${to.number}`;
  const table =
    textTables.get(key) ??
    Int16Array.from({ length: 256 }, (_, byte) => {
      try {
        return transcode(String.fromCharCode(byte), from, to).charCodeAt(0);
      } catch {
        return -1;
      }
    });
  textTables.set(key, table);
  return table;
}

function putText(from: CodePage, to: CodePage, { length }: BufferForm): Put | undefined {
  if (!to.singleByte) return undefined;
  const table = textTable(from, to);
  const blank = to.blank.charCodeAt(0);
  return (value, at) => {
    if (value.length > length) return false;
    let bits = 0;
    let index = 0;
    for (; index < value.length; index++) {
      const byte = table[value.charCodeAt(index)] as number;
      bits |= byte;
      output[at + index] = byte;
    }
    for (; index < length; index++) output[at + index] = blank;
    return bits >= 0;
  };
}

function putPacked({ storage: { plusSign } }: ValueType, { length }: BufferForm): Put {
  const zero = String.fromCharCode(plusSign);
  return (stored, at) => {
    const value = stored || zero;
    const padding = length - value.length;
    if (padding < 0) return false;
    for (let index = 0; index < length; index++)
      output[at + index] = index < padding ? 0 : value.charCodeAt(index - padding);
    return true;
  };
}

function putZoned(
  { storage: { plusSign } }: ValueType,
  { length }: BufferForm,
  { codePage }: DataEncoding,
): Put {
  const zone = codePage.ebcdic ? 0xf0 : 0x30;
  return (value, at) => {
    if (value !== "" && (value.charCodeAt(value.length - 1) & 0xf) !== plusSign) return false;
    let place = length - 1;
    for (let nibble = 2 * value.length - 2; nibble >= 0; nibble--, place--) {
      const byte = value.charCodeAt(nibble >> 1);
      const digit = nibble & 1 ? byte & 0xf : byte >> 4;
      if (digit > 9 || (place < 0 && digit > 0)) return false;
      if (place >= 0) output[at + place] = zone | digit;
    }
    for (; place >= 0; place--) output[at + place] = zone;
    return true;
  };
}

function putBinary(
  { highOrderFirst }: ValueType,
  { format, length }: BufferForm,
  { littleEndian }: DataEncoding,
): Put {
  const isSigned = format === "F";
  const isReversed = littleEndian && (isSigned || !highOrderFirst);
  return (value, at) => {
    const padding = length - value.length;
    if (padding < 0) return false;
    const filler = isSigned && value !== "" && value.charCodeAt(0) >= 0x80 ? 0xff : 0;
    for (let index = 0; index < length; index++)
      output[at + (isReversed ? length - 1 - index : index)] =
        index < padding ? filler : value.charCodeAt(index - padding);
    return true;
  };
}
