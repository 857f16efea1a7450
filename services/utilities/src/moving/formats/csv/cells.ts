// Turns a row's cells into a record.
import { InputError } from "@inverta/encoding";
import { isTextFormat } from "@inverta/fdt";
import {
  type ElementaryField,
  type FieldValue,
  isnMax,
  type PeriodicGroup,
  type RecordValues,
} from "@inverta/record";
import {
  absentValue,
  compactValues,
  effectiveMeaning,
  emptySlot,
  partialRecordFromJson,
  plainJson,
  type Slot,
  scalarFromJson,
  trimOccurrences,
} from "@inverta/record/values";
import { type Form, type NamedLayout, withField } from "../contract.ts";
import type { Column, FieldColumn } from "./columns.ts";
import type { Dialect } from "./dialect.ts";
import { unguarded } from "./formula-guard.ts";
import type { Cell } from "./rows.ts";
import {
  type DecimalMark,
  isoDate,
  markOf,
  type NumberStyle,
  plainNumber,
  withoutExponent,
} from "./spellings.ts";

type CellReader = (cell: string, slots: Slot[]) => void;

export function isnOfText(text: string): number {
  const isn = /^\s*\d{1,10}(?:[.,]0)?\s*$/.test(text) ? Number.parseInt(text, 10) : 0;
  if (isn >= 1 && isn <= isnMax) return isn;
  throw new InputError(`an ISN is a whole number from 1 to ${isnMax}`, { field: "ISN" });
}

function holdsNumbers(column: Column): boolean {
  if (column.kind !== "field" || column.field.kind !== "field" || isTextFormat(column.field.format))
    return false;
  return ["stored", "decimal"].includes(effectiveMeaning(column.field, column.match.name.meaning));
}

export class CellsReader {
  readonly #named: NamedLayout;
  readonly #form: Form;
  readonly #columns: readonly Column[];
  readonly #style: NumberStyle;
  readonly #hasCommas: boolean;
  readonly #readers: (CellReader | undefined)[];
  /** Those whose values or occurrences have a column each. */
  readonly #spread: (ElementaryField | PeriodicGroup)[];

  constructor(named: NamedLayout, form: Form, { columns, rows, syntax }: Dialect) {
    this.#named = named;
    this.#form = form;
    this.#columns = columns;
    this.#hasCommas = syntax.delimiter === ",";
    const numbers = columns.flatMap((column, at) =>
      holdsNumbers(column) ? rows.map((cells) => cells[at] ?? "") : [],
    );
    this.#style = { given: (form.decimalMark as DecimalMark) || undefined, seen: markOf(numbers) };
    this.#readers = columns.map((column) => (column.kind === "field" ? this.#cellReader(column) : undefined));
    const spread = columns.flatMap((column) =>
      column.kind === "field" && column.field.kind === "field" && column.occurrence + column.position > 0
        ? (column.field.periodicGroup ?? column.field)
        : [],
    );
    this.#spread = [...new Set(spread)];
  }

  read(cells: readonly Cell[]): { isn: number | undefined; record: RecordValues } {
    const columns = this.#columns;
    if (
      cells.length < columns.length ||
      (cells.length > columns.length && cells.slice(columns.length).some((cell) => cell?.trim()))
    ) {
      const advice = cells.length > columns.length ? "; a cell that holds the delimiter needs quotes" : "";
      throw new InputError(`expected ${columns.length} cells, found ${cells.length}${advice}`);
    }
    const slots = this.#named.layout.emptyRecord().slice();
    for (const { slot } of this.#spread) slots[slot] = [];
    let isn: number | undefined;
    for (let at = 0; at < columns.length; at++) {
      const cell = cells[at];
      if (cell === null || cell === undefined) continue;
      const column = columns[at] as Column;
      if (column.kind === "field") {
        try {
          this.#readers[at]?.(cell, slots);
        } catch (error) {
          throw withField(error, column.heading);
        }
      } else if (cell.trim() === "") continue;
      else if (column.kind === "isn") isn = isnOfText(cell);
      else if (column.kind === "unnamed")
        throw new InputError(`column ${at + 1} has no heading; name it, or give --ignore-unknown-columns`);
    }
    for (const field of this.#spread) slots[field.slot] = closedUp(field, slots[field.slot] as Slot);
    return { isn, record: slots };
  }

  #cellReader(column: FieldColumn): CellReader {
    const { field, occurrence, position } = column;
    if (field.kind === "periodic" || (field.multiple && position === 0)) return this.#listReader(column);
    const value = this.#valueReader(field, column);
    const group = field.periodicGroup;
    if (!group && position === 0) {
      return (cell, slots) => {
        slots[field.slot] = value(cell);
      };
    }
    return (cell, slots) => {
      let holder = slots;
      if (group) {
        const occurrences = slots[group.slot] as Slot[][];
        while (occurrences.length < occurrence)
          occurrences.push(group.slots.map((member) => (member.multiple ? [] : emptySlot(member))));
        holder = occurrences[occurrence - 1] as Slot[];
      }
      if (position === 0) holder[field.slot] = value(cell);
      else {
        const values = holder[field.slot] as FieldValue[];
        while (values.length < position) values.push(absentValue(field));
        values[position - 1] = value(cell);
      }
    };
  }

  /** A JSON array, or for an MU field also one plain value. */
  #listReader(column: FieldColumn): CellReader {
    const { field, match } = column;
    const { layout, naming } = this.#named;
    const value = field.kind === "field" ? this.#valueReader(field, column) : undefined;
    return (cell, slots) => {
      const text = cell.trim();
      if (text === "") return;
      if (field.kind === "field" && value && !text.startsWith("[")) {
        if (
          text.length > field.length &&
          field.length > 0 &&
          /[,;|]/.test(text) &&
          isTextFormat(field.format)
        )
          throw new InputError(
            'the cell may hold one value or several; write a JSON array, such as ["A","B"]',
          );
        slots[field.slot] = compactValues(field, [value(cell)]);
        return;
      }
      const json = { [match.name.key]: parseList(text) };
      slots[field.slot] = partialRecordFromJson(layout, json, { naming, prefer: match.kind }).values[
        field.slot
      ] as Slot;
    };
  }

  #valueReader(field: ElementaryField, { match }: FieldColumn): (cell: string) => FieldValue {
    const { meaning } = match.name;
    const kind = effectiveMeaning(field, meaning);
    const store = (json: unknown): FieldValue => scalarFromJson(field, plainJson(field, meaning, json));
    const unguard = this.#form.exactText ? (cell: string): string => cell : unguarded;
    const logical = (cell: string): boolean | undefined =>
      kind === "logical" && /^\s*(?:true|false)\s*$/i.test(cell) ? /t/i.test(cell) : undefined;
    if (isTextFormat(field.format)) return (cell) => store(logical(cell) ?? unguard(cell));
    if (kind === "date") return (cell) => store(isoDate(cell.trim(), this.#form.dateOrder));
    const pointIsUsual =
      this.#hasCommas && (field.format === "G" || (meaning.kind === "decimal" && meaning.decimals === 3));
    const long = this.#named.naming.nameOf(field.name);
    const isStoredForm = match.kind === "short" && effectiveMeaning(field, long.meaning) !== "stored";
    return (cell) => {
      const text = unguard(cell.trim());
      if (text === "") return absentValue(field);
      const flag = logical(text);
      if (flag !== undefined) return store(flag);
      if (isStoredForm && !/^[-+]?\d+$/.test(text))
        throw new InputError(
          `under its short name the field takes digits as stored; call it ${long.key}, or give --names long`,
        );
      const number = plainNumber(text, this.#style, pointIsUsual);
      return store(field.format === "G" ? number : withoutExponent(number));
    };
  }
}

function parseList(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError("expected a JSON array, as in JSON lines");
  }
}

function closedUp(field: ElementaryField | PeriodicGroup, slot: Slot): Slot {
  if (field.kind === "field") return field.multiple ? compactValues(field, slot as FieldValue[]) : slot;
  const occurrences = (slot as RecordValues[]).map((occurrence) =>
    field.slots.map((member) => closedUp(member, occurrence[member.slot] as Slot)),
  );
  return trimOccurrences(field, occurrences);
}
