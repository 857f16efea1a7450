import { create } from "@bufbuild/protobuf";
import { DataFormat, DataFormSchema, Names } from "@inverta/api/utilities/v1/data_form";
import { InputError } from "@inverta/encoding";
import { Naming } from "@inverta/record";
import type { Form, NamedLayout, RecordReader, RecordWriter } from "./contract.ts";
import { CsvReader } from "./csv/reader.ts";
import { separatedReader, separatedWriter } from "./csv/separated.ts";
import { csvWriter } from "./csv/writer.ts";
import { decompressedReader } from "./decompressed/reader.ts";
import { decompressedWriter } from "./decompressed/writer.ts";
import { jsonLinesReader, jsonLinesWriter } from "./json-lines.ts";
import { readBlocks, sniffTransferFile } from "./transfer/blocks.ts";
import { TransferInput } from "./transfer/reader.ts";
import { type TransferHeader, TransferWriter } from "./transfer/writer.ts";

type OptionName = Exclude<keyof Form, "format" | `$${string}`>;

const { JSON_LINES, CSV, MAINFRAME, OPEN_SYSTEMS, SEPARATED, COMPRESSED, ADABAS_COMPRESSED } = DataFormat;

const framed: OptionName[] = [
  "framing",
  "recordLength",
  "littleEndian",
  "codePage",
  "wideCodePage",
  "withIsn",
];
const decompressed = {
  name: "decompressed records",
  both: [
    ...framed,
    "fields",
    "countBytes",
    "alwaysCounts",
    "nullIndicators",
    "formatBuffer",
    "timeZone",
    "daylight",
  ],
  input: ["ignoreSurplus"],
  output: ["truncate", "emptyNulls"],
} satisfies FormatRules;

interface FormatRules {
  name: string;
  both: OptionName[];
  input?: OptionName[];
  output?: OptionName[];
}

const rules: Partial<Record<DataFormat, FormatRules>> = {
  [JSON_LINES]: { name: "JSON lines", both: ["names", "withIsn"], output: ["fields"] },
  [CSV]: {
    name: "CSV",
    both: ["names", "withIsn", "fields", "codePage", "delimiter", "exactText"],
    input: ["decimalMark", "dateOrder", "skipLines", "ignoreUnknownColumns"],
  },
  [MAINFRAME]: decompressed,
  [OPEN_SYSTEMS]: decompressed,
  [SEPARATED]: { name: "separated values", both: ["withIsn", "fields", "codePage", "delimiter"] },
  [COMPRESSED]: { name: "the compressed format", both: ["withIsn"], input: ["fields"] },
  [ADABAS_COMPRESSED]: { name: "Adabas's compressed records", both: framed },
};

/** An option that would do nothing is more likely a mistake than not. */
export function checkedForm(given: Partial<Form> | undefined, direction: "input" | "output"): Form {
  const form = { ...create(DataFormSchema, given as Form) };
  form.format ||= JSON_LINES;
  const rule = rules[form.format];
  if (!rule) throw new InputError(`there is no data format ${form.format}`);
  if (direction === "output" && form.format === ADABAS_COMPRESSED)
    throw new InputError(`${rule.name} can be read, but not written`);
  const allowed = new Set<string>(["format", ...rule.both, ...(rule[direction] ?? [])]);
  for (const { localName, name } of DataFormSchema.fields) {
    const value = form[localName as OptionName];
    const isGiven = localName === "littleEndian" ? value !== undefined : String(value || "") !== "";
    if (!isGiven || allowed.has(localName)) continue;
    const flag = localName === "littleEndian" ? "byte-order" : name.replaceAll("_", "-");
    throw new InputError(`--${flag} does not apply to ${direction} in ${rule.name}`);
  }
  if (!/^[\t !#-&(-/:-@[-`{-~]?$/.test(form.delimiter) || /[-+.]/.test(form.delimiter))
    throw new InputError("the delimiter is a tab, a blank, or an ASCII sign other than a quote, +, - and .");
  return form;
}

/** An input whose format is settled. */
export interface Input {
  readonly form: Form;
  /** Of compressed input. */
  readonly transfer: TransferInput | undefined;
  read(named: NamedLayout): RecordReader;
}

export async function openInput(
  given: Partial<Form> | undefined,
  input: AsyncIterable<Uint8Array>,
): Promise<Input> {
  const { isTransferFile, bytes } = await sniffTransferFile(input);
  const form = checkedForm(
    { ...given, format: given?.format || (isTransferFile ? COMPRESSED : JSON_LINES) },
    "input",
  );
  if (form.format === COMPRESSED) {
    const transfer = await TransferInput.open(readBlocks(bytes, { filesMax: 1 }));
    return { form, transfer, read: (named) => transfer.read(named, form.fields) };
  }
  if (isTransferFile) throw new InputError("the input is in the compressed format; leave --format out");
  return { form, transfer: undefined, read: (named) => readerOf(form, named, bytes, !given?.format) };
}

function readerOf(
  form: Form,
  named: NamedLayout,
  bytes: AsyncIterable<Uint8Array>,
  isAssumed: boolean,
): RecordReader {
  if (form.format === JSON_LINES) return jsonLinesReader(form, underNames(named, form), bytes, isAssumed);
  if (form.format === CSV) return new CsvReader(form, underNames(named, form), bytes);
  return (form.format === SEPARATED ? separatedReader : decompressedReader)(form, named, bytes);
}

/** `form` has been checked. */
export function openWriter(form: Form, file: NamedLayout & TransferHeader): RecordWriter {
  if (form.format === COMPRESSED) return new TransferWriter().file(file, { isLast: true });
  if (form.format === SEPARATED) return separatedWriter(form, file);
  if (form.format === MAINFRAME || form.format === OPEN_SYSTEMS) return decompressedWriter(form, file);
  return (form.format === CSV ? csvWriter : jsonLinesWriter)(form, underNames(file, form));
}

function underNames({ layout, naming }: NamedLayout, { names }: Form): NamedLayout {
  return { layout, naming: names === Names.SHORT ? Naming.short : naming };
}
