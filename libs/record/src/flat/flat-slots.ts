import type { ElementaryField, SlotField } from "../fields.ts";
import { joinsRun } from "../image.ts";
import { inlineBytesMax } from "../large-objects/reference.ts";
import { longValueBytesMax } from "../limits.ts";
import { padValue } from "../values/stored-value.ts";
import { flatRecord, placeOf } from "./flat-record.ts";

const { places } = flatRecord;

/** What an image's form depends on, in one shape for fields and groups, which V8 reads quickest. */
export interface FlatSlot {
  readonly place: number;
  /** Of a periodic group. */
  readonly members: readonly FlatSlot[] | undefined;
  readonly multiple: boolean;
  readonly nullable: boolean;
  readonly joinsRun: boolean;
  /** 0 unless FI. */
  readonly fixedBytes: number;
  /** Of a value that stays in the image. */
  readonly bytesMax: number;
  /** Where `padValue` adds bytes, and of which kind. */
  readonly padding: "none" | "after" | "zeros" | "sign" | "packed";
  /** The last byte of the empty value, once it is padded. */
  readonly emptyByte: number;
}

function paddingOf({ format, keepsBlanks }: ElementaryField): FlatSlot["padding"] {
  if (keepsBlanks) return "none";
  if (format === "P" || format === "U") return "packed";
  if (format === "B") return "zeros";
  return format === "F" ? "sign" : "after";
}

export function flatSlotsOf(slots: readonly SlotField[]): FlatSlot[] {
  return slots.map((slot) => {
    const field = slot.kind === "field" ? slot : undefined;
    return {
      place: placeOf(slot),
      members: slot.kind === "periodic" ? flatSlotsOf(slot.storedSlots) : undefined,
      multiple: field?.multiple ?? false,
      nullable: field?.nullable ?? false,
      joinsRun: joinsRun(slot),
      fixedBytes: field?.fixed ? field.length : 0,
      bytesMax: field?.chunked ? inlineBytesMax(field) : longValueBytesMax,
      padding: field ? paddingOf(field) : "none",
      emptyByte: field ? padValue(field, "", 1).charCodeAt(0) : 0,
    };
  });
}

export function isEmpty({ place, members, multiple, nullable }: FlatSlot, holder: number): boolean {
  if (members || multiple) return places[holder + place + 1] === 0;
  return places[holder + place] === (nullable ? 0 : places[holder + place + 1]);
}
