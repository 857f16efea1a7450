import { InputError } from "@inverta/encoding";
import { type ElementaryField, type JsonScalar, valuesOf, valueToJson } from "@inverta/record";
import type { Source } from "../source.ts";
import { type Column, ColumnSurvey, cellOf, holdersOf } from "./columns.ts";
import { type FixedForm, formOf, IntegerForm, TextForm, type Value } from "./fixed-forms.ts";
import type { Row, Sink } from "./sink.ts";

interface FixedColumn<Cell = JsonScalar | undefined> {
  readonly name: string;
  readonly form: FixedForm;
  value(row: Row): Cell;
}

/** All columns of a field share one form. */
interface FieldFindings {
  readonly form: FixedForm;
  hasNull: boolean;
}

const rowBytesMax = 16 * 1024 * 1024;

/** 57 bytes, unless a user ID needs more than its 8. */
function headerColumns({ database, file }: Source): FixedColumn<Value>[] {
  return [
    { name: "DBID", form: new IntegerForm(5), value: () => database },
    { name: "FILE", form: new IntegerForm(5), value: () => file },
    { name: "ISN", form: new IntegerForm(10), value: ({ change }) => change.isn },
    { name: "SEQUENCE", form: new IntegerForm(10), value: ({ sequence }) => sequence },
    { name: "FLAG", form: new TextForm(1), value: ({ flag }) => flag },
    { name: "TIME", form: new IntegerForm(14), value: ({ change }) => compactTime(change.timeMicros) },
    { name: "USER", form: new TextForm(8), value: ({ change }) => change.user },
    { name: "BACKOUT", form: new TextForm(1), value: () => "" },
    { name: "FILLER", form: new TextForm(3), value: () => "" },
  ];
}

/** YYYYMMDDhhmmss in UTC. */
function compactTime(timeMicros: number): string {
  return new Date(timeMicros / 1000).toISOString().slice(0, 19).replace(/\D/g, "");
}

export async function openFixed(source: Source, rows: AsyncIterable<readonly Row[]>): Promise<Sink> {
  const header = headerColumns(source);
  const survey = new ColumnSurvey(source.layouts.values());
  const fields = new Map<string, FieldFindings>();
  const findingsOf = (field: ElementaryField): FieldFindings => {
    const name = survey.stemOf(field);
    const findings = fields.get(name);
    if (!findings) throw new Error(`field ${name} is in none of the source's FDT versions`);
    return findings;
  };
  for (const { stem, field } of survey.columns()) fields.set(stem, { form: formOf(field), hasNull: false });

  for await (const batch of rows) {
    for (const row of batch) {
      survey.add(row);
      for (const { form, value } of header) form.see(value(row));
      for (const field of row.layout.elementaryFields) seeField(row, field, findingsOf(field));
    }
  }

  const columns = [
    ...header,
    ...survey.columns().flatMap((column) => fixedColumns(column, findingsOf(column.field))),
  ];
  const rowBytes = columns.reduce((sum, { form }) => sum + form.widthBytes, 0);
  if (rowBytes > rowBytesMax) {
    throw new InputError(
      `rows would have ${rowBytes} bytes, more than ${rowBytesMax}; write JSON lines instead`,
    );
  }
  const forms = [...header, ...[...fields].map(([name, { form }]) => ({ name, form }))];
  return {
    heading: "",
    line(row) {
      let line = "";
      for (const { form, value } of columns) {
        const cell = value(row);
        line += cell === null ? " ".repeat(form.widthBytes) : form.write(cell);
      }
      return `${line}\n`;
    },
    layout: describeColumns(columns),
    warnings: forms.flatMap(({ name, form }) => form.departures.map((departure) => `${name} ${departure}`)),
  };
}

function seeField({ record }: Row, field: ElementaryField, findings: FieldFindings): void {
  for (const holder of holdersOf(record, field)) {
    for (const stored of valuesOf(holder, field)) {
      const value = valueToJson(field, stored);
      if (value === null) findings.hasNull = true;
      else findings.form.see(value);
    }
  }
}

/** A null is all blanks. So is empty text, which is why text with nulls gets an indicator in front. */
function fixedColumns(column: Column, { form, hasNull }: FieldFindings): FixedColumn[] {
  const value = (row: Row): JsonScalar | undefined => cellOf(row, column);
  const own = { name: column.name, form, value };
  if (!(hasNull && form instanceof TextForm)) return [own];
  const indicator = (row: Row): string => (value(row) === null ? "Y" : "N");
  return [{ name: `${column.name}_NULL`, form: new TextForm(1), value: indicator }, own];
}

function describeColumns(columns: FixedColumn[]): string {
  const line = (name: string, start: Value, length: Value, form: string): string =>
    `${name.padEnd(20)} ${String(start).padStart(8)} ${String(length).padStart(8)} ${form}\n`;
  let text = line("NAME", "START", "LENGTH", "FORM");
  let start = 1;
  for (const { name, form } of columns) {
    text += line(name, start, form.widthBytes, form.name);
    start += form.widthBytes;
  }
  return text;
}
