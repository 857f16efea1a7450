import { type Edition, Response, ResponseError } from "@inverta/call";
import { type ByteString, codePage, InputError } from "@inverta/encoding";
import type { DerivedDefinition, Fdt } from "@inverta/fdt";
import {
  allValues,
  createDescriptor,
  type Descriptor,
  indexChecks,
  type RecordCheck,
} from "./descriptors/descriptor.ts";
import { fieldSource, phoneticSource, type Source } from "./descriptors/source.ts";
import { subdescriptorSource } from "./descriptors/subdescriptor.ts";
import { superdescriptorSource } from "./descriptors/superdescriptor.ts";
import {
  buildFieldTree,
  type ElementaryField,
  elementaryFieldsOf,
  type LayoutField,
  type SlotField,
  type Storage,
} from "./fields.ts";
import { compressRecord, decompressRecord } from "./image.ts";
import { emptySlot, type RecordValues } from "./record-values.ts";

export interface FileLayoutOptions {
  readonly fdt: Fdt;
  /** The FDT's version, which every image carries. */
  readonly version: number;
  readonly edition: Edition;
  /** Of the file's A fields. */
  readonly codePage: number;
}

const versionMax = 0xffff;

export function defaultCodePage(edition: Edition): number {
  return edition === "mainframe" ? 37 : 819;
}

function notNullCheck(field: ElementaryField): RecordCheck {
  return (record) => {
    if (allValues(record, field).includes(null)) {
      throw new ResponseError(
        Response.invalidValue,
        `Field ${field.name}: the field is NN and needs a value`,
        {
          field: field.name,
        },
      );
    }
  };
}

/** One version of a file's FDT, prepared for handling records. Build it once and share it. */
export class FileLayout {
  readonly fdt: Fdt;
  readonly version: number;
  readonly edition: Edition;
  readonly storage: Storage;
  /** The fields and groups at level 1. */
  readonly fields: readonly LayoutField[];
  /** Every elementary field, in FDT order. */
  readonly elementaryFields: readonly ElementaryField[];
  /** Descriptor fields in FDT order, then the derived descriptors. */
  readonly descriptors: readonly Descriptor[];
  readonly #slots: readonly SlotField[];
  readonly #fieldsByName: ReadonlyMap<string, LayoutField>;
  readonly #sourcesByName = new Map<string, Source>();
  readonly #descriptorsByName = new Map<string, Descriptor>();
  readonly #checks: RecordCheck[] = [];
  readonly #emptyRecord: RecordValues;

  /** Throws an InputError for a definition that cannot be honoured. */
  constructor({ fdt, version, edition, codePage: pageNumber }: FileLayoutOptions) {
    if (!Number.isInteger(version) || version < 0 || version > versionMax) {
      throw new InputError(`FDT versions run from 0 to ${versionMax}, not to ${version}`);
    }
    const page = codePage(pageNumber);
    if (!page.singleByte) {
      throw new InputError(
        `code page ${pageNumber} is Unicode, which a file holds in W fields, not in A fields`,
      );
    }
    this.fdt = fdt;
    this.version = version;
    this.edition = edition;
    this.storage = { edition, codePage: page, plusSign: edition === "mainframe" ? 0xf : 0xc };
    const tree = buildFieldTree(fdt.fields, this.storage);
    this.fields = tree.fields;
    this.elementaryFields = tree.fields.flatMap(elementaryFieldsOf);
    this.#slots = tree.slots;
    this.#fieldsByName = tree.byName;
    this.#emptyRecord = tree.slots.map(emptySlot);

    for (const field of this.elementaryFields) {
      const { options } = field.definition;
      const source = fieldSource(field);
      this.#sourcesByName.set(field.name, source);
      if (options.includes("DE")) this.#addDescriptor(source, options);
      if (field.notNull) this.#checks.push(notNullCheck(field));
    }
    for (const derived of fdt.derived) {
      const source = this.#derivedSource(derived);
      this.#sourcesByName.set(derived.name, source);
      this.#addDescriptor(source, "options" in derived ? derived.options : []);
    }
    this.descriptors = [...this.#descriptorsByName.values()];
  }

  /** A field or group at any level. */
  field(name: string): LayoutField | undefined {
    return this.#fieldsByName.get(name);
  }

  descriptor(name: string): Descriptor | undefined {
    return this.#descriptorsByName.get(name);
  }

  /** An elementary field or a derived descriptor. */
  source(name: string): Source | undefined {
    return this.#sourcesByName.get(name);
  }

  emptyRecord(): RecordValues {
    return this.#emptyRecord;
  }

  /** The rules that span a record: NN fields have values (52), and descriptors can be indexed (56, 49). */
  check(record: RecordValues): void {
    for (const check of this.#checks) check(record);
  }

  /** Throws response 49 for a record that is too long. */
  compress(record: RecordValues): ByteString {
    return compressRecord(this.#slots, this.version, record);
  }

  /** The image must be of this layout's version; `imageFdtVersion` tells which that is. */
  decompress(image: ByteString): RecordValues {
    return decompressRecord(this.#slots, this.version, image);
  }

  #addDescriptor(source: Source, options: readonly string[]): void {
    this.#descriptorsByName.set(source.type.name, createDescriptor(source, options));
    this.#checks.push(...indexChecks(source));
  }

  #derivedSource(derived: DerivedDefinition): Source {
    const place = { field: derived.name };
    const parentNamed = (name: string): ElementaryField => {
      const parent = this.field(name);
      if (parent?.kind !== "field")
        throw new InputError(`the parent ${name} is not an elementary field`, place);
      return parent;
    };
    if (derived.kind === "phonetic") return phoneticSource(derived.name, parentNamed(derived.parent));
    if (derived.kind === "constraint")
      throw new InputError("referential constraints are not supported", place);
    if (!("parts" in derived)) throw new InputError(`${derived.kind} descriptors are not supported`, place);
    const parts = derived.parts.map(({ parent, from, to }) => ({ parent: parentNamed(parent), from, to }));
    const [first] = parts;
    if (first && derived.kind === "sub") return subdescriptorSource(derived.name, first);
    return superdescriptorSource(derived, parts, this.storage);
  }
}
