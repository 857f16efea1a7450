import { type IndexRange, Response, ResponseError } from "@inverta/call";
import type { ByteString, DataEncoding } from "@inverta/encoding";
import { occurrencesMax } from "@inverta/fdt";
import { type LargeObjectAccess, needed } from "../large-objects/access.ts";
import { multipleValues, occurrencesOf, type RecordValues } from "../record-values.ts";
import { locatedError, withDaylight } from "../values/buffer-form.ts";
import { BufferReader, integerFromBuffer, isUnknownDate, valueFromBuffer } from "../values/from-buffer.ts";
import { type Cell, type CellsStep, isBare, type Step } from "./plan.ts";
import { RecordDraft } from "./record-draft.ts";
import { isSegment, updateSegment } from "./segments.ts";

/** A value or an indicator, cut from the record buffer and not yet converted. */
interface Piece {
  readonly cell: Cell;
  readonly occurrence: number;
  readonly position: number;
  readonly bytes: ByteString;
  readonly offset: number;
}

function addressOf(cell: Cell, occurrence: number, position: number): string {
  return `${cell.name} ${occurrence} ${position}`;
}

/** N appends to the list as it was before the call. */
function resolveIndex(index: IndexRange["from"], count: number, overflowResponse: number): number {
  if (index !== "N") return index;
  if (count < occurrencesMax) return count + 1;
  throw new ResponseError(overflowResponse, `there are already ${occurrencesMax} values or occurrences`);
}

/** One update. It cuts the whole buffer first, as an indicator may follow the value that it makes null. */
class Update {
  readonly #record: RecordValues;
  readonly #encoding: DataEncoding;
  readonly #reader: BufferReader;
  readonly #access: LargeObjectAccess | undefined;
  readonly #pieces: Piece[] = [];
  /** The lengths from L elements, by address. */
  #lengths: Map<string, number> | undefined;
  #daylights: Map<string, number> | undefined;
  #nulls: Set<string> | undefined;
  #fieldName = "";
  #offset = 0;

  constructor(
    record: RecordValues,
    recordBuffer: ByteString,
    encoding: DataEncoding,
    access: LargeObjectAccess | undefined,
  ) {
    this.#access = access;
    this.#record = record;
    this.#encoding = encoding;
    this.#reader = new BufferReader(recordBuffer, encoding, Response.recordBufferTooShort);
  }

  run(steps: readonly Step[]): RecordValues {
    try {
      for (const step of steps) this.#cutStep(step);
      const draft = new RecordDraft(this.#record);
      for (const piece of this.#pieces) this.#apply(piece, draft);
      return draft.finish();
    } catch (error) {
      throw locatedError(error, this.#fieldName, "R", this.#offset);
    }
  }

  #cutStep(step: Step): void {
    this.#offset = this.#reader.offset;
    this.#fieldName = "name" in step ? step.name : "";
    if (step.kind === "cells") this.#cutCells(step);
    else if (step.kind === "blanks") this.#reader.take(step.count);
    else if (step.kind === "text") this.#reader.take(this.#encoding.codePage.encode(step.text).length);
    else this.#reader.take(step.form.length);
  }

  #cutCells({ group, occurrences: range, cells }: CellsStep): void {
    if (!group || !range) {
      for (const cell of cells) this.#cutCell(cell, this.#record, 0);
      return;
    }
    this.#fieldName = group.name;
    const occurrences = occurrencesOf(this.#record, group);
    const first = resolveIndex(range.from, occurrences.length, Response.tooManyOccurrences);
    const last = range.to === "N" ? first : range.to;
    for (let occurrence = first; occurrence <= last; occurrence++) {
      for (const cell of cells) this.#cutCell(cell, occurrences[occurrence - 1], occurrence);
    }
  }

  #cutCell(cell: Cell, holder: RecordValues | undefined, occurrence: number): void {
    const { values: range } = cell;
    this.#fieldName = cell.name;
    if (!range) {
      this.#cutPiece(cell, occurrence, 0);
      return;
    }
    const first = resolveIndex(range.from, multipleValues(holder, cell.field).length, Response.countOverflow);
    const last = range.to === "N" ? first : range.to;
    for (let position = first; position <= last; position++) this.#cutPiece(cell, occurrence, position);
  }

  #cutPiece(cell: Cell, occurrence: number, position: number): void {
    const { aspect, type, form } = cell;
    const offset = this.#reader.offset;
    this.#offset = offset;
    const bytes = isBare(form)
      ? this.#reader.take(this.#lengths?.get(addressOf(cell, occurrence, position)) ?? 0)
      : this.#reader.value(form);
    if (aspect === "count") return;
    if (aspect !== "value") {
      const number = Number(integerFromBuffer(type, form, bytes, this.#encoding));
      if (aspect === "length") {
        this.#lengths ??= new Map();
        this.#lengths.set(addressOf(cell, occurrence, position), number);
        return;
      }
      if (aspect === "daylight") {
        this.#daylights ??= new Map();
        this.#daylights.set(addressOf(cell, occurrence, position), number);
        return;
      }
      // A positive indicator reports a value that was cut when read; storing it back would lose data.
      if (number !== 0 && number !== -1)
        throw new ResponseError(Response.invalidValue, "a null indicator is 0 or -1");
      this.#nulls ??= new Set();
      if (number === -1) this.#nulls.add(addressOf(cell, occurrence, position));
    }
    this.#pieces.push({ cell, occurrence, position, bytes, offset });
  }

  #apply({ cell, occurrence, position, bytes, offset }: Piece, draft: RecordDraft): void {
    const { field, form, successive } = cell;
    this.#fieldName = cell.name;
    this.#offset = offset;
    let value: ByteString | null;
    if (this.#nulls?.has(addressOf(cell, occurrence, position))) value = null;
    else if (cell.aspect === "null") value = draft.get(field, occurrence, position) ?? "";
    else if (isSegment(form)) {
      const current = draft.get(field, occurrence, position) ?? "";
      value = updateSegment(field, form, { current, given: bytes }, this.#encoding, needed(this.#access));
    } else if (field.nullable && isUnknownDate(field, form, bytes, this.#encoding)) value = null;
    else {
      const daylight = this.#daylights?.get(addressOf(cell, occurrence, position));
      const given = daylight === undefined ? form : withDaylight(form, daylight);
      value = valueFromBuffer(field, given, bytes, this.#encoding);
    }
    draft.set(field, occurrence, position, value, successive);
  }
}

/** `steps` must have passed `checkUpdatable`. */
export function updateRecord(
  steps: readonly Step[],
  record: RecordValues,
  recordBuffer: ByteString,
  encoding: DataEncoding,
  access: LargeObjectAccess | undefined,
): RecordValues {
  return new Update(record, recordBuffer, encoding, access).run(steps);
}
