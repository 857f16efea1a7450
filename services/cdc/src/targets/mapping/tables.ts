// Which tables and columns a file becomes.
import type { Target } from "@inverta/catalog";
import type { ElementaryField, LayoutField, PeriodicGroup } from "@inverta/record";
import type { CompiledDefinition } from "@inverta/store";
import { Names } from "./names.ts";
import { mapValues, type ValueMapping } from "./values.ts";

export type Repeating = ElementaryField | PeriodicGroup;

export interface ColumnShape {
  readonly name: string;
  readonly type: string;
}

export interface TableShape {
  readonly name: string;
  /** The primary key, `isn` first. */
  readonly keys: readonly ColumnShape[];
  readonly columns: readonly ColumnShape[];
}

/** Where flattened, `occurrence` and `index` say which value it has; otherwise its row does. */
export type Column = ColumnShape & { readonly occurrence?: number; readonly index?: number } & (
    | { readonly field: ElementaryField; readonly mapping: ValueMapping }
    | { readonly field: Repeating; readonly mapping: "count" }
  );

export interface Table extends TableShape {
  readonly columns: readonly Column[];
  /** It has a row for each value or occurrence of this, or else one for each record. */
  readonly repeating: Repeating | undefined;
  /** The number of those that are flattened into the table above. */
  readonly flattened: number;
}

export interface FileTables {
  readonly definition: CompiledDefinition;
  /** The root table comes first. */
  readonly tables: readonly Table[];
  /** Lists the values that their columns cannot hold. Undefined if there can be none. */
  readonly exceptions: TableShape | undefined;
}

export type MappingOptions = Pick<Target, "flatten" | "valueBytesMax">;

export const STATE_TABLE = "inverta_targets";

const SYSTEM_COLUMNS = ["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"];
const ISN: ColumnShape = { name: "isn", type: "bigint" };

/** A row must fit a page of 8 KiB, less its header and keys. That also keeps it under 1,600 columns. */
const ROW_BYTES_MAX = 7800;

/** With padding. PostgreSQL moves text, bytes and decimals out of the row only from 25 bytes up. */
function rowBytesOf({ type }: ColumnShape): number {
  if (/^(text|bytea|numeric)/.test(type)) return 28;
  return /^(bigint|double|time)/.test(type) ? 16 : 8;
}

export function shapesOf({ tables, exceptions }: FileTables): TableShape[] {
  return exceptions ? [...tables, exceptions] : [...tables];
}

/** `taken` are names that its tables must not have. */
export function mapFiles(
  definitions: readonly CompiledDefinition[],
  options: MappingOptions,
  taken: readonly string[] = [],
): FileTables[] {
  const names = new Names([STATE_TABLE, ...taken]);
  // Root tables have the first claim to a name.
  return definitions
    .map((definition) => new FileMapper(definition, options, names))
    .map((mapper) => mapper.map());
}

/** A column that has yet to get a name of its own. */
type Draft = Column & { readonly ending: string };

class FileMapper {
  readonly #definition: CompiledDefinition;
  readonly #options: MappingOptions;
  readonly #names: Names;
  readonly #root: string;

  constructor(definition: CompiledDefinition, options: MappingOptions, names: Names) {
    this.#definition = definition;
    this.#options = options;
    this.#names = names;
    this.#root = names.take(definition.name);
  }

  map(): FileTables {
    const slots = slotsOf(this.#definition.layout.fields);
    const tables = this.#tables(this.#root, undefined, slots.flatMap(this.#columnsAbove));
    for (const slot of slots) {
      if (slot.kind === "field") {
        if (slot.multiple) tables.push(...this.#childTables(slot));
      } else {
        for (const field of [slot, ...slot.slots.filter(({ multiple }) => multiple)])
          tables.push(...this.#childTables(field));
      }
    }
    const hasExceptions = tables.some(({ columns }) =>
      columns.some(({ mapping }) => mapping !== "count" && mapping.hasExceptions),
    );
    const exceptions = hasExceptions
      ? exceptionTable(this.#names.take(this.#root, "__exceptions"))
      : undefined;
    return { definition: this.#definition, tables, exceptions };
  }

  #childTables(field: Repeating): Table[] {
    const stem = [this.#root, ...pathTo(field).map((step) => this.#nameOf(step))].join("_");
    const drafts = field.kind === "field" ? [this.#column(field)] : field.slots.flatMap(this.#columnsAbove);
    return this.#tables(this.#names.take(stem), field, drafts);
  }

  /** One table, unless its rows could outgrow a page. */
  #tables(name: string, repeating: Repeating | undefined, drafts: readonly Draft[]): Table[] {
    const names = new Names([ISN.name, ...SYSTEM_COLUMNS]);
    const indexes = (repeating ? pathTo(repeating) : []).map((step) => ({
      name: names.take(this.#nameOf(step), "_index"),
      type: "integer",
    }));
    const parts: Column[][] = [[]];
    let bytes = 0;
    for (const { ending, ...column } of drafts) {
      bytes += rowBytesOf(column);
      if (bytes > ROW_BYTES_MAX) {
        parts.push([]);
        bytes = rowBytesOf(column);
      }
      parts.at(-1)?.push({ ...column, name: names.take(column.name, ending) });
    }
    return parts.map((columns, at) => ({
      name: at === 0 ? name : this.#names.take(name, `__${at + 1}`),
      keys: [ISN, ...indexes],
      columns,
      repeating,
      flattened: repeating ? this.#flattened(repeating) : 0,
    }));
  }

  /** What a field adds to the row of its record or occurrence. */
  readonly #columnsAbove = (field: Repeating): Draft[] => {
    if (field.kind === "field" && !field.multiple) return [this.#column(field)];
    const numbers = Array.from({ length: this.#flattened(field) }, (_, at) => at + 1);
    if (numbers.length === 0) return [];
    const values = numbers.flatMap((number): Draft[] =>
      field.kind === "field"
        ? [{ ...this.#column(field), index: number, ending: `_${number}` }]
        : field.slots
            .flatMap(this.#columnsAbove)
            .map((draft) => ({ ...draft, occurrence: number, ending: `_${number}${draft.ending}` })),
    );
    return [
      { name: this.#nameOf(field), ending: "_count", type: "integer", field, mapping: "count" },
      ...values,
    ];
  };

  #column(field: ElementaryField): Draft {
    const { key, meaning } = this.#definition.naming.nameOf(field.name);
    const mapping = mapValues(field, meaning, this.#options.valueBytesMax);
    return { name: key, ending: "", type: mapping.type, field, mapping };
  }

  #flattened({ name }: Repeating): number {
    const { file } = this.#definition;
    return this.#options.flatten.find((each) => each.file === file && each.field === name)?.count ?? 0;
  }

  #nameOf({ name }: Repeating): string {
    return this.#definition.naming.nameOf(name).key;
  }
}

/** Plain groups leave no trace. */
function slotsOf(fields: readonly LayoutField[]): Repeating[] {
  return fields.flatMap((field) => (field.kind === "group" ? slotsOf(field.members) : field));
}

function pathTo(field: Repeating): Repeating[] {
  return field.kind === "field" && field.periodicGroup ? [field.periodicGroup, field] : [field];
}

function exceptionTable(name: string): TableShape {
  const text = (name: string): ColumnShape => ({ name, type: "text" });
  const integer = (name: string): ColumnShape => ({ name, type: "integer" });
  return {
    name,
    keys: [ISN, text("field"), integer("pe_index"), integer("mu_index")],
    columns: [text("reason"), text("stored")],
  };
}
