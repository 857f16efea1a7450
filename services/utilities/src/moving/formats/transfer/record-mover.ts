// Carries records to another FDT, code page or edition. Fields are paired by their short names.
import { randomBytes } from "node:crypto";
import { type ByteString, InputError, transcode } from "@inverta/encoding";
import { isTextFormat } from "@inverta/fdt";
import {
  chunkBytesMax,
  type ElementaryField,
  type FieldValue,
  FileLayout,
  occurrencesOf,
  type RecordValues,
  referenceOf,
  storeText,
  valuesOf,
  valueToJson,
} from "@inverta/record";
import {
  absentValue,
  compactValues,
  emptySlot,
  referenceValue,
  type Slot,
  type SlotField,
  scalarFromJson,
  trimOccurrences,
} from "@inverta/record/values";
import { slotFieldsOf } from "@inverta/sequential";
import { withField } from "../contract.ts";

/** By its old ID, what a large value becomes. It gets a new ID, since the old object may still exist. */
export type MovedValues = Map<string, { id: string; recode(bytes: ByteString): ByteString }>;

type Mover<Result> = (holder: RecordValues, moved: MovedValues) => Result;

/**
 * Moves the fields that are named, or else all. Throws an InputError if one has no place in `target`. Logically
 * deleted fields go along where it has them too.
 */
export function recordMover(
  source: FileLayout,
  target: FileLayout,
  names: readonly string[],
): Mover<RecordValues> {
  const [from, to] = [revealed(source, target), revealed(target, source)];
  const fields = names.length === 0 ? from.fields : names.flatMap((name) => from.field(name) ?? []);
  const move = holderMover(slotFieldsOf(fields), to.emptyRecord(), to);
  return (record, moved) => target.adopt(move(from.adopt(record, source), moved), to);
}

/** The layout as it would be if the fields that it shares with `other` were not deleted. */
function revealed(layout: FileLayout, other: FileLayout): FileLayout {
  const { fdt, version, edition, storage } = layout;
  const shared = new Set(other.fdt.fields.map(({ name }) => name));
  if (!fdt.fields.some(({ name, hidden }) => hidden && shared.has(name))) return layout;
  const fields = fdt.fields.map((field) => {
    const { deleted, hidden, ...shown } = field;
    return shared.has(field.name) ? shown : field;
  });
  return new FileLayout({
    fdt: { fields, derived: [] },
    version,
    edition,
    codePage: storage.codePage.number,
  });
}

function holderMover(
  fields: readonly SlotField[],
  empty: RecordValues,
  target: FileLayout,
): Mover<RecordValues> {
  const movers = fields.map((field) => slotMover(field, target));
  return (holder, moved) => {
    const slots = empty.slice();
    for (const [slot, move] of movers) slots[slot] = move(holder, moved);
    return slots;
  };
}

function slotMover(from: SlotField, target: FileLayout): [slot: number, move: Mover<Slot>] {
  const to = target.field(from.name);
  if (from.kind === "periodic" && to?.kind === "periodic") {
    const move = holderMover(from.slots, to.slots.map(emptySlot), target);
    const moveAll: Mover<Slot> = (holder, moved) =>
      trimOccurrences(
        to,
        occurrencesOf(holder, from).map((occurrence) => move(occurrence, moved)),
      );
    return [to.slot, moveAll];
  }
  if (
    from.kind !== "field" ||
    to?.kind !== "field" ||
    from.periodicGroup?.name !== to.periodicGroup?.name ||
    (from.multiple && !to.multiple)
  ) {
    const difference = to ? "repeats in another way in the file" : "is not in the file's FDT";
    throw new InputError(
      `the input's field ${from.name} ${difference}; name the fields to keep with --fields`,
    );
  }
  if (isAlike(from, to)) return [to.slot, (holder) => holder[from.slot] as Slot];
  const move: Mover<Slot> = (holder, moved) => {
    try {
      const values = valuesOf(holder, from).map((value) => moveValue(from, to, value, moved));
      return to.multiple ? compactValues(to, values) : (values[0] as FieldValue);
    } catch (error) {
      throw withField(error, to.name);
    }
  };
  return [to.slot, move];
}

function isAlike(from: ElementaryField, to: ElementaryField): boolean {
  const traits = ["format", "lengthMax", "keepsBlanks", "multiple", "suppressed", "nullable"] as const;
  return (
    !from.chunked &&
    traits.every((trait) => from[trait] === to[trait]) &&
    from.storage.codePage === to.storage.codePage &&
    from.storage.plusSign === to.storage.plusSign
  );
}

function moveValue(
  from: ElementaryField,
  to: ElementaryField,
  value: FieldValue,
  moved: MovedValues,
): FieldValue {
  if (value === null) return absentValue(to);
  const recode = (bytes: ByteString): ByteString =>
    from.format === "W" || to.unconverted
      ? bytes
      : transcode(bytes, from.storage.codePage, to.storage.codePage);
  const reference = referenceOf(value);
  if (reference) {
    if (!to.chunked || to.format !== from.format)
      throw new InputError(`the large value needs an LB field of format ${from.format}`);
    const id = randomBytes(16).toString("hex");
    moved.set(reference.id, { id, recode });
    return referenceValue({ id, chunks: Math.ceil(reference.bytes / chunkBytesMax), bytes: reference.bytes });
  }
  if (isTextFormat(from.format) && from.format === to.format) return storeText(to, recode(value));
  return value === "" ? "" : scalarFromJson(to, String(valueToJson(from, value)));
}
