import { InputError, quoteInput } from "@inverta/encoding";
import {
  type FileLayout,
  type LayoutField,
  type Naming,
  occurrencesOf,
  type RecordValues,
  valuesOf,
} from "@inverta/record";
import {
  type FieldName,
  type Meaning,
  type PartialRecord,
  partialRecordFromJson,
  type Source,
  shortFieldName,
} from "@inverta/record/values";
import type { AnyRecord } from "../api/criteria.ts";
import { invalidInput } from "../failures.ts";
import { ReadFormat } from "./read-format.ts";
import { programValue } from "./value-forms.ts";

/** A field or descriptor, as the program named it. */
export interface NamedSource extends FieldName {
  readonly source: Source;
}

/** Some or all fields of a file, and how to read them. */
export interface Selection {
  readonly format: ReadFormat;
  record(isn: number, values: RecordValues): AnyRecord;
}

interface Member {
  readonly field: LayoutField;
  readonly key: string;
  readonly meaning: Meaning;
  readonly members: readonly Member[];
}

const selectionsMax = 200;

/** Runs a conversion of the program's input, whose faults name `field` unless they know better. */
export function converting<Result>(field: string | undefined, convert: () => Result): Result {
  try {
    return convert();
  } catch (error) {
    throw error instanceof InputError ? invalidInput(error.reason, error.field ?? field) : error;
  }
}

/** A file's fields under one kind of names. */
export class FileView {
  /** For messages. */
  readonly title: string;
  readonly layout: FileLayout;
  readonly naming: Naming;
  readonly #selections = new Map<string, Selection>();

  constructor(title: string, layout: FileLayout, naming: Naming) {
    this.title = title;
    this.layout = layout;
    this.naming = naming;
  }

  source(key: string): NamedSource {
    const name = this.#name(key);
    const source = this.layout.source(name.shortName);
    if (source) return { ...name, source };
    throw invalidInput("it is a group; name one of its fields", key);
  }

  descriptor(key: string): NamedSource {
    const named = this.source(key);
    if (this.layout.descriptor(named.shortName)) return named;
    throw invalidInput("it is not a descriptor, so it has no order to read in", key);
  }

  select(keys: readonly string[] | undefined): Selection {
    if (keys !== undefined && !Array.isArray(keys)) throw invalidInput("fields must be an array of names");
    const id = JSON.stringify(keys ?? null);
    const known = this.#selections.get(id);
    if (known) return known;
    const members =
      keys?.map((key) => this.#chosen(key)) ?? this.layout.fields.map((field) => this.#member(field));
    const selection: Selection = {
      format: new ReadFormat(
        this.layout,
        members.map(({ field }) => field),
      ),
      record: (isn, values) => fill({ ISN: isn }, members, values),
    };
    if (this.#selections.size >= selectionsMax) this.#selections.clear();
    this.#selections.set(id, selection);
    return selection;
  }

  parse(record: unknown): PartialRecord {
    return converting(undefined, () =>
      partialRecordFromJson(this.layout, record, { naming: this.naming, prefer: "long" }),
    );
  }

  #name(key: string): FieldName {
    const name = this.naming.find(key) ?? shortFieldName(key);
    if (this.layout.field(name.shortName) ?? this.layout.source(name.shortName)) return name;
    throw invalidInput(
      `${this.title} has no such field`,
      /^[!-~]{1,32}$/.test(key) ? key : quoteInput(String(key)),
    );
  }

  #chosen(key: string): Member {
    const name = this.#name(key);
    const field = this.layout.field(name.shortName);
    if (field && this.layout.fields.includes(field)) return this.#member(field, name);
    throw invalidInput(
      `only fields and groups at level 1 can be chosen, and it is ${field ? "in a group" : "derived"}`,
      key,
    );
  }

  #member(field: LayoutField, { key, meaning } = this.naming.nameOf(field.name)): Member {
    const members = field.kind === "field" ? [] : field.members.map((member) => this.#member(member));
    return { field, key, meaning, members };
  }
}

function fill(record: AnyRecord, chosen: readonly Member[], holder: RecordValues): AnyRecord {
  for (const { field, key, meaning, members } of chosen) {
    if (field.kind === "group") record[key] = fill({}, members, holder);
    else if (field.kind === "periodic")
      record[key] = occurrencesOf(holder, field).map((occurrence) => fill({}, members, occurrence));
    else {
      const values = valuesOf(holder, field).map((value) => programValue(field, meaning, value));
      record[key] = field.multiple ? values : values[0];
    }
  }
  return record;
}
