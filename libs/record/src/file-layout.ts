import { type Edition, Response, ResponseError } from "@inverta/call";
import { type ByteString, codePage, InputError } from "@inverta/encoding";
import type { ConstraintDefinition, DerivedDefinition, Fdt } from "@inverta/fdt";
import { type Completion, completeRecord } from "./completion/completion.ts";
import { collationSource } from "./descriptors/collation.ts";
import {
  allValues,
  createDescriptor,
  type Descriptor,
  indexChecks,
  type RecordCheck,
} from "./descriptors/descriptor.ts";
import { createHyperdescriptor, type Hyperdescriptor } from "./descriptors/hyperdescriptor.ts";
import { type SortKey, sortKeyOf } from "./descriptors/sort-key.ts";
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
import { keepHiddenValues, storedFieldsOf, withoutHiddenMembers } from "./hidden-fields.ts";
import { compressRecord, decompressRecord, imageFdtVersion, imageHeaderBytes } from "./image.ts";
import { emptySlot, type RecordValues } from "./record-values.ts";
import { type Constraint, type KeyOrigin, recordWithKey } from "./relations/constraint.ts";
import { type Upgrade, upgradeBetween } from "./upgrade.ts";

export interface FileLayoutOptions {
  readonly fdt: Fdt;
  /** The FDT's version, which every image carries. */
  readonly version: number;
  readonly edition: Edition;
  /** Of the file's A fields. */
  readonly codePage: number;
  /** The layouts of other versions, whose images this one can then read too. They are mostly earlier ones. */
  readonly earlier?: ((version: number) => FileLayout | undefined) | undefined;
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
  /** With its hidden fields, which the members below leave out unless they say otherwise. */
  readonly fdt: Fdt;
  readonly version: number;
  readonly edition: Edition;
  readonly storage: Storage;
  /** The fields and groups at level 1. */
  readonly fields: readonly LayoutField[];
  /** Every elementary field, in FDT order. */
  readonly elementaryFields: readonly ElementaryField[];
  /** The slots of the FDT's fields, hidden or not. */
  readonly storedSlots: readonly SlotField[];
  /** Those whose long values lie in chunks, hidden or not. */
  readonly chunkedFields: readonly ElementaryField[];
  /** Descriptor fields in FDT order, then the derived descriptors. The deleted ones are kept up too. */
  readonly descriptors: readonly Descriptor[];
  /** The referential constraints whose foreign key is in this file. */
  readonly constraints: readonly Constraint[];
  /** Whether the file has system fields, hyperdescriptors or hidden fields, so that records must pass `complete`. */
  readonly needsCompletion: boolean;
  /** Each once. */
  readonly hyperExitNumbers: readonly number[];
  /** Those of the FDT's fields. */
  readonly #visibleSlots: readonly SlotField[];
  /** Undefined unless a field is hidden, be it only within a periodic group. */
  readonly #hiddenSlots: readonly SlotField[] | undefined;
  /** The visible slots, the hidden ones, and then one for each hyperdescriptor. */
  readonly #slots: SlotField[];
  readonly #systemFields: readonly ElementaryField[];
  readonly #hyperdescriptors: Hyperdescriptor[] = [];
  readonly #fieldsByName: ReadonlyMap<string, LayoutField>;
  readonly #sourcesByName = new Map<string, Source>();
  readonly #deletedSources: ReadonlySet<string>;
  readonly #descriptorsByName = new Map<string, Descriptor>();
  readonly #checks: RecordCheck[] = [];
  readonly #emptyRecord: RecordValues;
  readonly #earlier: FileLayoutOptions["earlier"];
  readonly #upgrades = new Map<FileLayout, Upgrade>();

  /** Throws an InputError for a definition that cannot be honoured. */
  constructor({ fdt, version, edition, codePage: pageNumber, earlier }: FileLayoutOptions) {
    this.#earlier = earlier;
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
    this.#visibleSlots = tree.slots.map(withoutHiddenMembers);
    this.#hiddenSlots = fdt.fields.some(({ hidden }) => hidden) ? tree.hiddenSlots : undefined;
    this.storedSlots = [...tree.slots, ...tree.hiddenSlots];
    this.#slots = [...this.storedSlots];
    const storedFields = storedFieldsOf(this.#slots);
    this.chunkedFields = storedFields.filter((field) => field.chunked);
    this.#fieldsByName = tree.byName;
    this.#systemFields = storedFields.filter((field) => field.definition.systemKind);

    for (const field of this.elementaryFields) {
      const { options } = field.definition;
      const source = fieldSource(field);
      this.#sourcesByName.set(field.name, source);
      if (options.includes("DE")) this.#addDescriptor(source, options);
      if (field.notNull) this.#checks.push(notNullCheck(field));
    }
    for (const derived of fdt.derived) {
      if (derived.kind === "constraint") continue;
      const source = this.#derivedSource(derived);
      this.#sourcesByName.set(derived.name, source);
      if (derived.kind === "subfield" || derived.kind === "superfield")
        this.#checks.push(...indexChecks(source));
      else this.#addDescriptor(source, "options" in derived ? derived.options : []);
    }
    this.descriptors = [...this.#descriptorsByName.values()];
    for (const { name, disabled } of [...fdt.fields, ...fdt.derived])
      if (disabled) this.#descriptorsByName.delete(name);
    this.#deletedSources = new Set(fdt.derived.flatMap(({ name, disabled }) => (disabled ? name : [])));
    this.constraints = fdt.derived.flatMap((derived) =>
      derived.kind === "constraint" ? this.#constraint(derived) : [],
    );
    this.needsCompletion =
      this.#systemFields.length + this.#hyperdescriptors.length > 0 || this.#hiddenSlots !== undefined;
    this.hyperExitNumbers = [...new Set(this.#hyperdescriptors.map(({ exit }) => exit))];
    this.#emptyRecord = this.#slots.map(emptySlot);
  }

  /** A field or group at any level. */
  field(name: string): LayoutField | undefined {
    return this.#fieldsByName.get(name);
  }

  /** One that can be searched, and so not a deleted one. */
  descriptor(name: string): Descriptor | undefined {
    return this.#descriptorsByName.get(name);
  }

  /** An elementary field, or a derived field or descriptor. */
  source(name: string, evenDeleted = false): Source | undefined {
    return !evenDeleted && this.#deletedSources.has(name) ? undefined : this.#sourcesByName.get(name);
  }

  emptyRecord(): RecordValues {
    return this.#emptyRecord;
  }

  /** Undefined for what cannot be sorted by: anything periodic, phonetic, LA or LB, and groups. */
  sortKey(name: string): SortKey | undefined {
    const source = this.source(name);
    return source && sortKeyOf(source, this.#descriptorsByName.has(name));
  }

  /** Keeps what is hidden, sets the system fields, then computes the hyperdescriptors (79, 86). */
  complete(record: RecordValues, completion: Completion): RecordValues {
    if (!this.needsCompletion) return record;
    const [shown, hidden, { before }] = [
      this.#slots.slice(0, this.#visibleSlots.length),
      this.#hiddenSlots,
      completion,
    ];
    const kept = hidden && before ? keepHiddenValues(shown, hidden, record, before) : record;
    return completeRecord(this.#systemFields, this.#hyperdescriptors, kept, completion);
  }

  /** The record with a foreign key set to a primary record's key, or to null. Then complete and check it. */
  withKey(record: RecordValues, descriptorName: string, from: KeyOrigin | null): RecordValues {
    return recordWithKey(this, record, descriptorName, from);
  }

  /** The rules for a completed record: NN fields have values (52), and descriptors can be indexed (56, 49). */
  check(record: RecordValues): void {
    for (const check of this.#checks) check(record);
  }

  /** Throws response 49 for a record that is too long. */
  compress(record: RecordValues): ByteString {
    return compressRecord(this.#slots, this.version, record);
  }

  /** The compressed fields as a caller may see them: no header, and nothing hidden. */
  compressVisible(record: RecordValues): ByteString {
    return compressRecord(this.#visibleSlots, this.version, record).slice(imageHeaderBytes);
  }

  /** The image must be of this version or of one that `earlier` has. Fields added since then are empty. */
  decompress(image: ByteString): RecordValues {
    const version = imageFdtVersion(image);
    const earlier = version === this.version ? undefined : this.#earlier?.(version);
    if (!earlier) return decompressRecord(this.#slots, this.version, image);
    return this.adopt(earlier.decompress(image), earlier);
  }

  /** A record of another version of this file's FDT, as one of this version. */
  adopt(record: RecordValues, from: FileLayout): RecordValues {
    if (from === this) return record;
    const upgrade = this.#upgrades.get(from) ?? upgradeBetween(from.#slots, this.#slots);
    this.#upgrades.set(from, upgrade);
    return upgrade(record);
  }

  #addDescriptor(source: Source, options: readonly string[]): void {
    this.#descriptorsByName.set(source.type.name, createDescriptor(source, options));
    this.#checks.push(...indexChecks(source));
  }

  #constraint({
    name,
    foreignKey: key,
    primaryFile,
    primaryKey,
    onDelete,
    onUpdate,
  }: ConstraintDefinition): Constraint {
    const foreignKey = this.descriptor(key);
    if (!foreignKey) throw new InputError(`the foreign key ${key} is no descriptor`, { field: name });
    return { name, foreignKey, primaryFile, primaryKey, onDelete, onUpdate };
  }

  #derivedSource(derived: Exclude<DerivedDefinition, ConstraintDefinition>): Source {
    const place = { field: derived.name };
    const parentNamed = (name: string): ElementaryField => {
      const parent = this.field(name);
      if (parent?.kind !== "field")
        throw new InputError(`the parent ${name} is not an elementary field`, place);
      return parent;
    };
    if (derived.kind === "phonetic") return phoneticSource(derived.name, parentNamed(derived.parent));
    if (derived.kind === "hyper") {
      const parents = derived.parents.map(parentNamed);
      const hyper = createHyperdescriptor(derived, parents, this.storage, this.#slots.length);
      this.#hyperdescriptors.push(hyper);
      this.#slots.push(hyper.holder);
      return hyper.source;
    }
    if (derived.kind === "collation") return collationSource(derived, parentNamed(derived.parent));
    const parts = derived.parts.map(({ parent, from, to }) => ({ parent: parentNamed(parent), from, to }));
    const [first] = parts;
    if (first && parts.length === 1) return subdescriptorSource(derived.name, first);
    return superdescriptorSource(derived, parts, this.storage);
  }
}
