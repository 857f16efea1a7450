// Records as Adabas itself compresses them. Its two platforms differ in byte order and in periodic groups.
import {
  type ByteString,
  type CodePage,
  codePage,
  decodeIbmFloat,
  decodeIeeeFloat,
  decodePacked,
  decodeSigned,
  decodeUnsigned,
  InputError,
  reverseBytes,
  transcode,
  utf8,
} from "@inverta/encoding";
import {
  type ElementaryField,
  type FieldValue,
  type FileLayout,
  type PeriodicGroup,
  type RecordValues,
  storeFloat,
  storeInteger,
  storeText,
} from "@inverta/record";
import { slotFieldsOf } from "./slot-fields.ts";

export interface CompressedForm {
  readonly platform: "open" | "mainframe";
  /** Of A fields. Default: the layout's. */
  readonly codePage?: CodePage | undefined;
  /** Of W fields. Default: UTF-8 on open systems, UTF-16 on a mainframe. */
  readonly wideCodePage?: CodePage | undefined;
  /** Default 4. */
  readonly isnBytes?: 3 | 4 | undefined;
}

export interface CompressedRecord {
  readonly isn: number;
  readonly values: RecordValues;
  /** The offset of the next record. */
  readonly end: number;
}

type Slot = RecordValues[number];
type SlotField = ElementaryField | PeriodicGroup;

/** Plus n, a run of n empty fields. Alone, it starts a long count. */
const escapeByte = 0xc0;
const longLengthFlag = 0x80;
const utf16BigEndian = 1200;

function emptySlot(field: SlotField): Slot {
  if (field.kind === "periodic" || field.multiple) return [];
  return field.nullable ? null : "";
}

/** Faults are InputErrors that name the field and the offset in the bytes given. */
export class CompressedReader {
  readonly #layout: FileLayout;
  readonly #fields: readonly SlotField[];
  readonly #isOpen: boolean;
  readonly #page: CodePage;
  readonly #widePage: CodePage;
  readonly #isnBytes: number;
  #bytes: ByteString = "";
  #offset = 0;
  /** Of the record, or on open systems of the group or occurrence being read. */
  #end = 0;
  #emptyRun = 0;
  #field: string | undefined;
  #itemOffset = 0;

  constructor(layout: FileLayout, form: CompressedForm) {
    this.#layout = layout;
    this.#fields = slotFieldsOf(layout.fields);
    this.#isOpen = form.platform === "open";
    this.#page = form.codePage ?? layout.storage.codePage;
    this.#widePage = form.wideCodePage ?? (this.#isOpen ? utf8 : codePage(utf16BigEndian));
    this.#isnBytes = form.isnBytes ?? 4;
  }

  /** The record at `offset`: its length, its ISN and its fields. */
  record(bytes: ByteString, offset = 0): CompressedRecord {
    return this.#read(bytes, offset, () => {
      this.#end = this.#sectionEnd();
      const isn = this.#number(this.#isnBytes);
      if (isn === 0) throw new InputError("the ISN is 0");
      return { isn, values: this.#values(), end: this.#end };
    });
  }

  /** A record's fields alone, which fill `bytes`. */
  fields(bytes: ByteString): RecordValues {
    return this.#read(bytes, 0, () => this.#values());
  }

  #read<Result>(bytes: ByteString, offset: number, read: () => Result): Result {
    this.#bytes = bytes;
    this.#offset = offset;
    this.#itemOffset = offset;
    this.#end = bytes.length;
    this.#emptyRun = 0;
    this.#field = undefined;
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`at offset ${this.#itemOffset}, ${error.reason}`, { field: this.#field });
    }
  }

  #values(): RecordValues {
    // The empty record also has the slots of hyperdescriptors, which Adabas does not store.
    const values = [...this.#layout.emptyRecord()];
    for (const field of this.#fields) values[field.slot] = this.#slot(field);
    this.#checkEnd("the last field");
    return values;
  }

  #checkEnd(what: string): void {
    if (this.#offset === this.#end && this.#emptyRun === 0) return;
    this.#itemOffset = this.#offset;
    throw new InputError(`more follows ${what}; the FDT may be of another file, or older than the record`);
  }

  #slot(field: SlotField): Slot {
    this.#field = field.name;
    this.#itemOffset = this.#offset;
    if (this.#emptyRun === 0) {
      // Empty fields at the end are not stored.
      if (this.#offset === this.#end) return emptySlot(field);
      const isBare = field.kind === "field" && field.fixed && !field.multiple;
      if (!isBare && this.#bytes.charCodeAt(this.#offset) > escapeByte)
        this.#emptyRun = this.#number(1) - escapeByte;
    }
    if (this.#emptyRun > 0) {
      if (!(field.kind === "periodic" ? this.#isOpen : field.suppressed || field.nullable))
        throw new InputError("the field is suppressed, but has neither NU nor NC; the FDT may be wrong");
      this.#emptyRun--;
      return emptySlot(field);
    }
    if (field.kind === "periodic") return this.#isOpen ? this.#openGroup(field) : this.#mainframeGroup(field);
    if (!field.multiple) return this.#value(field);
    const values = Array.from({ length: this.#count() }, () => this.#value(field));
    return field.suppressed ? values.filter((value) => value !== "") : values;
  }

  #mainframeGroup({ slots }: PeriodicGroup): RecordValues[] {
    const count = this.#count();
    return Array.from({ length: count }, (_, index) => {
      // The last occurrence may be among the empty fields at the end, but a cut record loses more.
      if (this.#offset === this.#end && this.#emptyRun === 0 && index < count - 1)
        throw new InputError(`the record ends after ${index} of ${count} occurrences`);
      return slots.map((field) => this.#slot(field));
    });
  }

  #openGroup({ slots }: PeriodicGroup): RecordValues[] {
    if (this.#take(2) !== "\xc0\0")
      throw new InputError("no periodic group starts here; the FDT may be of another file");
    const recordEnd = this.#end;
    const groupEnd = this.#sectionEnd();
    this.#end = groupEnd;
    const occurrences: RecordValues[] = [];
    for (let count = this.#number(4); count > 0; count--) {
      this.#end = this.#sectionEnd();
      occurrences.push(slots.map((field) => this.#slot(field)));
      this.#checkEnd("an occurrence's last field");
      this.#end = groupEnd;
    }
    this.#checkEnd("the last occurrence");
    this.#end = recordEnd;
    return occurrences;
  }

  /** Reads a length that counts itself. */
  #sectionEnd(): number {
    const start = this.#offset;
    this.#itemOffset = start;
    const length = this.#number(2);
    if (length >= 2 && start + length <= this.#end) return start + length;
    throw new InputError(
      `the length ${length} does not fit the ${this.#end - start} bytes left; the data may be cut, or of the other platform`,
    );
  }

  #count(): number {
    const first = this.#number(1);
    if (first !== escapeByte) return first;
    const countBytes = this.#number(1);
    if (countBytes !== 1 && countBytes !== 2) throw new InputError("the count of occurrences is invalid");
    return this.#number(countBytes);
  }

  #value(field: ElementaryField): FieldValue {
    this.#itemOffset = this.#offset;
    if (field.fixed) return this.#convert(field, this.#take(field.length));
    const first = this.#number(1);
    if (first === 0 || first >= escapeByte)
      throw new InputError("the value has no valid length; the FDT may be of another file");
    const length = first < longLengthFlag ? first - 1 : (first - longLengthFlag) * 256 + this.#number(1) - 2;
    return this.#convert(field, this.#take(length));
  }

  #convert(field: ElementaryField, bytes: ByteString): FieldValue {
    const { format, length } = field;
    if (format === "A" || format === "W") return this.#text(field, bytes);
    if (format === "P" || format === "U") {
      const integer = decodePacked(bytes);
      if (integer === undefined)
        throw new InputError("the number has a bad digit or sign; the FDT may be of another file");
      return storeInteger(field, integer);
    }
    const ordered = this.#isOpen && !field.highOrderFirst ? reverseBytes(bytes) : bytes;
    if (format === "B") return storeInteger(field, decodeUnsigned(ordered));
    if (format === "F") return storeInteger(field, decodeSigned(ordered.padStart(length, "\0")));
    if (bytes.length > length) throw new InputError(`a float of ${length} bytes has ${bytes.length}`);
    const float = (this.#isOpen ? decodeIeeeFloat : decodeIbmFloat)(ordered.padEnd(length, "\0"));
    if (!Number.isFinite(float)) throw new InputError("the float is not a finite number");
    return storeFloat(field, float);
  }

  #text(field: ElementaryField, bytes: ByteString): FieldValue {
    // An empty value keeps one blank, even in a wide field.
    if (bytes === "" || (bytes === this.#page.blank && !field.keepsBlanks)) return "";
    if (field.definition.options.includes("LB"))
      throw new InputError("a large object may lie in another file; have Adabas decompress the record");
    if (field.format === "W") return storeText(field, utf8.encode(this.#widePage.decode(bytes)));
    return storeText(field, field.unconverted ? bytes : transcode(bytes, this.#page, field.storage.codePage));
  }

  #number(length: number): number {
    const bytes = this.#take(length);
    return Number(decodeUnsigned(this.#isOpen ? reverseBytes(bytes) : bytes));
  }

  #take(length: number): ByteString {
    if (length < 0 || this.#offset + length > this.#end)
      throw new InputError("the data ends inside a value; the record may be cut, or the FDT of another file");
    this.#offset += length;
    return this.#bytes.slice(this.#offset - length, this.#offset);
  }
}
