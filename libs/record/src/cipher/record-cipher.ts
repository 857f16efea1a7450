import { Response, ResponseError } from "@inverta/call";
import { fromByteString, toByteString } from "@inverta/encoding";
import type { ElementaryField, SlotField } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import { longValueBytesMax } from "../limits.ts";
import { emptySlot, isEmptySlot, type RecordValues, type Slot } from "../record-values.ts";
import type { CipherKey } from "./cipher-key.ts";

/** Slots by field name, so that the text outlasts changes of the FDT's version and order. */
interface Named {
  [name: string]: Exclude<Slot, readonly RecordValues[]> | Named[];
}

/**
 * A sealed record has the whole record, encrypted, in one hidden field, and beside it the parents of its
 * descriptors in clear. So the flush, saves and checks of the inverted lists need no cipher code.
 */
export class RecordCipher {
  readonly #key: CipherKey;
  readonly #holder: ElementaryField;
  readonly #slots: SlotField[];
  readonly #clear: Set<ElementaryField>;

  constructor(layout: FileLayout, cipherField: string, key: CipherKey) {
    const holder = layout.storedSlots.find(({ name }) => name === cipherField);
    if (holder?.kind !== "field") throw new Error(`the ciphered file has no field ${cipherField}`);
    this.#key = key;
    this.#holder = holder;
    this.#slots = layout.storedSlots.filter((field) => field !== holder);
    this.#clear = clearFieldsOf(layout);
  }

  /** One that is sealed already, as in an export, is opened first. */
  seal(given: RecordValues): RecordValues {
    const record = given[this.#holder.slot]?.length ? this.open(given) : given;
    const text = toByteString(this.#key.encrypt(fromByteString(JSON.stringify(named(this.#slots, record)))));
    const pieces: string[] = [];
    for (let at = 0; at < text.length; at += longValueBytesMax)
      pieces.push(text.slice(at, at + longValueBytesMax));
    return this.#clearPart(this.#slots, record).with(this.#holder.slot, pieces);
  }

  /** Throws response 200 for a record that someone without the code has changed. */
  open(sealed: RecordValues): RecordValues {
    const plain = this.#key.decrypt(fromByteString((sealed[this.#holder.slot] as string[]).join("")));
    if (!plain)
      throw new ResponseError(
        Response.securityViolation,
        "the ciphered record is damaged, or was changed without the cipher code",
      );
    return unnamed(this.#slots, JSON.parse(toByteString(plain)), sealed).with(this.#holder.slot, []);
  }

  #clearPart(fields: readonly SlotField[], holder: RecordValues): RecordValues {
    const slots = [...holder];
    for (const field of fields) {
      if (field.kind === "field") {
        if (!this.#clear.has(field))
          slots[field.slot] = field.notNull && !field.multiple ? "" : emptySlot(field);
      } else {
        const occurrences = field.storedSlots.some((member) => this.#clear.has(member))
          ? holder[field.slot]
          : [];
        slots[field.slot] = (occurrences as RecordValues[]).map((occurrence) =>
          this.#clearPart(field.storedSlots, occurrence),
        );
      }
    }
    return slots;
  }
}

/** The fields that a sealed record shows. */
export function clearFieldsOf(layout: FileLayout): Set<ElementaryField> {
  return new Set(layout.descriptors.flatMap(({ name }) => layout.source(name, true)?.parents ?? []));
}

function named(fields: readonly SlotField[], holder: RecordValues): Named {
  const values: Named = {};
  for (const field of fields) {
    const slot = holder[field.slot];
    if (slot === undefined || isEmptySlot(slot, field)) continue;
    values[field.name] =
      field.kind === "field"
        ? (slot as Named[string])
        : (slot as RecordValues[]).map((occurrence) => named(field.storedSlots, occurrence));
  }
  return values;
}

function unnamed(fields: readonly SlotField[], values: Named, base: RecordValues = []): RecordValues {
  const slots = [...base];
  for (const field of fields) {
    const value = values[field.name];
    if (value === undefined) slots[field.slot] = emptySlot(field);
    else if (field.kind === "field") slots[field.slot] = value as Slot;
    else slots[field.slot] = (value as Named[]).map((occurrence) => unnamed(field.storedSlots, occurrence));
  }
  return slots;
}
