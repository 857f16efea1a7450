import { Names } from "@inverta/api/utilities/v1/data_form";
import { InputError, type Line, readLines, utf8 } from "@inverta/encoding";
import {
  type CompressedLine,
  type FileLayout,
  type JsonNames,
  parseRecordLine,
  plainLineReader,
  type RecordValues,
  recordToJson,
} from "@inverta/record";
import {
  asFault,
  type Form,
  type InputItem,
  type InputRecord,
  lineBytesMax,
  type NamedLayout,
  type RecordReader,
  type RecordWriter,
} from "./contract.ts";
import { chosenFields } from "./field-names.ts";
import { asJsonText, lineWriter } from "./line-writer.ts";

class CompressedRecord implements InputRecord {
  readonly origin: number;
  readonly source: string;
  readonly isn: number | undefined;
  readonly compressed: CompressedLine;
  readonly #layout: FileLayout;
  #record: RecordValues | undefined;

  constructor({ number, text }: Line, compressed: CompressedLine, layout: FileLayout) {
    this.origin = number;
    this.source = text;
    this.isn = compressed.isn;
    this.compressed = compressed;
    this.#layout = layout;
  }

  get record(): RecordValues {
    this.#record ??= this.#layout.decompress(this.compressed.image);
    return this.#record;
  }
}

/** `isAssumed`: the user named no format, so input that is no JSON at all is not a matter of rejects. */
export function jsonLinesReader(
  form: Form,
  { layout, naming }: NamedLayout,
  bytes: AsyncIterable<Uint8Array>,
  isAssumed: boolean,
): RecordReader {
  const names: JsonNames = { naming, prefer: form.names === Names.LONG ? "long" : undefined };
  const readPlain = plainLineReader(layout, names);
  const itemOf = (line: Line): InputItem => {
    const { number: origin, text: source } = line;
    const compressed = readPlain(source);
    if (compressed) return new CompressedRecord(line, compressed, layout);
    try {
      const { isn, record } = parseRecordLine(layout, source, origin, names);
      return { origin, source, isn, record };
    } catch (error) {
      return { origin, source, fault: asFault(error) };
    }
  };
  return {
    unit: "line",
    notes: [],
    keep: (source) => `${utf8.encode(source)}\n`,
    async *batches() {
      let hasBegun = !isAssumed;
      try {
        for await (const lines of readLines(bytes, { lineBytesMax })) {
          if (!hasBegun && !/^\s*[[{]/.test(lines[0]?.text ?? ""))
            throw new InputError("the line is not valid JSON", { line: lines[0]?.number });
          hasBegun = true;
          yield lines.map(itemOf);
        }
      } catch (error) {
        if (hasBegun || !(error instanceof InputError) || error.line === undefined) throw error;
        throw new InputError(`${error.message}; if the input is not JSON lines, give --format`);
      }
    },
  };
}

export function jsonLinesWriter(form: Form, named: NamedLayout): RecordWriter {
  const chosen = { fields: chosenFields(named, form.fields) };
  return lineWriter(({ isn, record }, hold) => {
    const json = recordToJson(chosen, record, named.naming, (reference, field) =>
      hold({ reference, field }, asJsonText),
    );
    return `${JSON.stringify({ ISN: isn, ...json })}\n`;
  });
}
