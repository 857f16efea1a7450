// What each heading of a CSV file stands for.
import { Names } from "@inverta/api/utilities/v1/data_form";
import { InputError, quoteInput } from "@inverta/encoding";
import { occurrencesMax } from "@inverta/fdt";
import type { FieldName, SlotField } from "@inverta/record/values";
import type { Form, NamedLayout } from "../contract.ts";
import { FieldNames, foldName, type NameMatch } from "../field-names.ts";

export interface FieldColumn {
  readonly kind: "field";
  /** For messages. */
  readonly heading: string;
  readonly field: SlotField;
  readonly match: NameMatch;
  /** Of its periodic group, and among its MU values; from 1, and 0 where there is none. */
  readonly occurrence: number;
  readonly position: number;
}

/** An unnamed column must be empty. */
export type Column = FieldColumn | { readonly kind: "isn" | "ignored" | "unnamed" };

interface Heading {
  readonly text: string;
  readonly matches: NameMatch[];
  readonly indexes: number[];
}

/** `AT_2_1`, `AT(2,1)` or `AT[2][1]`. */
const indexed = /^(.+?)\s?(?:[_ -](\d+)(?:[_ -](\d+))?|[([](\d+)(?:(?:[,.]|[)\]][([])(\d+))?[)\]])$/;
const headingLengthMax = 100;

export class Columns {
  readonly #named: NamedLayout;
  readonly #form: Form;
  readonly #names: FieldNames;

  constructor(named: NamedLayout, form: Form) {
    this.#named = named;
    this.#form = form;
    this.#names = new FieldNames(named);
  }

  isKnown(text: string): boolean {
    return isIsn(text) || this.#heading(text).matches.length > 0;
  }

  /** `-` passes over a column. */
  of(texts: readonly string[]): Column[] {
    const unknown = texts.filter((text) => !["", "-"].includes(text.trim()) && !this.isKnown(text));
    if (unknown.length > 0 && !this.#form.ignoreUnknownColumns) {
      const advice =
        this.#form.fields.length > 0
          ? "in --fields, - passes over a column"
          : "give --ignore-unknown-columns, or for a file without a header --fields";
      const listed = unknown.slice(0, 5).map(quoteInput).join(", ") + (unknown.length > 5 ? ", …" : "");
      throw new InputError(`the file has no field ${listed}; ${advice}`);
    }
    const headings = texts.map((text) => this.#heading(text));
    const kinds = new Set(
      headings.flatMap(({ matches }) => (matches.length === 1 ? matches.map(({ kind }) => kind) : [])),
    );
    const prefer = this.#form.names === Names.LONG ? "long" : kinds.size === 1 ? [...kinds][0] : undefined;
    const columns = headings.map((heading): Column => {
      if (isIsn(heading.text)) return { kind: "isn" };
      if (heading.matches.length > 0) return this.#column(heading, prefer);
      return { kind: heading.text === "" && !this.#form.ignoreUnknownColumns ? "unnamed" : "ignored" };
    });
    refuseOverlaps(columns);
    return columns;
  }

  #heading(given: string): Heading {
    const text = given.trim().replace(/^'/, "");
    if (text.length > headingLengthMax) return { text, matches: [], indexes: [] };
    const whole = this.#names.matches(text);
    const [, name, ...indexes] = whole.length > 0 ? [] : (indexed.exec(text) ?? []);
    return {
      text,
      matches: name ? this.#names.matches(name) : whole,
      indexes: indexes.filter(Boolean).map(Number),
    };
  }

  #column({ text, matches, indexes }: Heading, prefer: NameMatch["kind"] | undefined): Column {
    const fault = (reason: string): InputError => new InputError(`the column ${quoteInput(text)} ${reason}`);
    const preferred = matches.filter(({ kind }) => kind === prefer);
    const [first, ...others] = (preferred.length > 0 ? preferred : matches) as [NameMatch, ...NameMatch[]];
    const other = others.find(({ name }) => !meansTheSame(name, first.name));
    if (other && other.kind === first.kind)
      throw fault(`may be ${first.name.key} or ${other.name.key}; spell it exactly`);
    if (other) throw fault("is both a long and a short name; say which with --names");
    const { shortName } = first.name;
    const match: NameMatch =
      this.#form.names === Names.LONG && first.kind === "short"
        ? { kind: "long", name: this.#named.naming.nameOf(shortName) }
        : first;
    const field = this.#named.layout.field(shortName);
    if (!field) return { kind: "ignored" };
    if (field.kind === "group") throw fault("is a group; give each of its fields a column");
    const [inGroup, isMultiple] =
      field.kind === "field" ? [field.periodicGroup !== undefined, field.multiple] : [];
    const rest = [...indexes];
    const occurrence = inGroup ? (rest.shift() ?? 1) : 0;
    const position = isMultiple ? (rest.shift() ?? Number(inGroup)) : 0;
    if (rest.length > 0) throw fault("has more indexes than its field");
    if (indexes.some((index) => index < 1 || index > occurrencesMax))
      throw fault(`has an index that is not from 1 to ${occurrencesMax}`);
    const heading = [match.name.key, ...indexes].join("_");
    return { kind: "field", heading, field, match, occurrence, position };
  }
}

function isIsn(text: string): boolean {
  return foldName(text) === "ISN";
}

function meansTheSame(left: FieldName, right: FieldName): boolean {
  return left.shortName === right.shortName && left.meaning.kind === right.meaning.kind;
}

function refuseOverlaps(columns: readonly Column[]): void {
  const taken = new Map<string, number>();
  const placeOf = (column: Column): string | undefined =>
    column.kind === "field"
      ? `${column.field.name} ${column.occurrence} ${column.position}`
      : column.kind === "isn"
        ? "ISN"
        : undefined;
  const refuse = (first: number, second: number): never => {
    throw new InputError(
      `columns ${Math.min(first, second) + 1} and ${Math.max(first, second) + 1} are for the same field`,
    );
  };
  for (const [at, column] of columns.entries()) {
    const place = placeOf(column);
    if (place === undefined) continue;
    if (taken.has(place)) refuse(taken.get(place) ?? 0, at);
    taken.set(place, at);
  }
  for (const [at, column] of columns.entries()) {
    if (column.kind !== "field" || column.field.kind !== "field" || column.occurrence + column.position === 0)
      continue;
    const whole = taken.get(`${(column.field.periodicGroup ?? column.field).name} 0 0`);
    if (whole !== undefined) refuse(whole, at);
  }
}
