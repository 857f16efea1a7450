import { type ByteString, InputError, stripTrailing } from "@inverta/encoding";
import type { FileLayout, RecordValues } from "@inverta/record";
import {
  CompressedReader,
  DecompressedReader,
  dataForm,
  filledValues,
  isOtherFamily,
  PlainCompressor,
  type ReadingForm,
  RecordFault,
  type RecordHeader,
  recordBytesMax,
  ShortRecord,
} from "@inverta/sequential";
import type { InputOptions } from "./options.ts";

function readingForm(options: InputOptions, littleEndian: boolean): ReadingForm {
  const { format, wideCodePage, nullIndicators, deletedFields } = options;
  const { encoding, countBytes } = dataForm({ ...options, littleEndian });
  return {
    encoding,
    wideAssumed: wideCodePage === undefined,
    countBytes,
    fixedCounts: format.startsWith("unload") && !options.alwaysCounts,
    nullIndicators,
    deletedFields,
  };
}

/** Reads the data of records by one version of a file's FDT. Faults are RecordFaults. */
export class RecordDecoder {
  readonly layout: FileLayout;
  /** Values that lie in a LOB file. */
  references = 0;
  readonly #form: ReadingForm;
  readonly #padded: boolean;
  readonly #decompressed: DecompressedReader;
  readonly #plain: PlainCompressor;
  readonly #compressed: CompressedReader;

  constructor(layout: FileLayout, options: InputOptions, littleEndian: boolean) {
    this.layout = layout;
    this.#form = readingForm(options, littleEndian);
    this.#padded = options.framing === "fixed";
    this.#decompressed = new DecompressedReader(layout, {
      ...this.#form,
      onReference: () => this.references++,
    });
    this.#plain = new PlainCompressor(layout, this.#form);
    const platform = littleEndian ? "open" : "mainframe";
    const wideKnown = options.format !== "compressed" || options.wideCodePage !== undefined;
    this.#compressed = new CompressedReader(layout, {
      platform,
      wideCodePage: wideKnown ? this.#form.encoding.wideCodePage : undefined,
    });
  }

  /** Undefined if the record needs `values`. */
  plainImage(record: ByteString, { dataOffset, compressed }: RecordHeader): ByteString | undefined {
    return compressed ? undefined : this.#plain.image(record, dataOffset);
  }

  values(
    record: ByteString,
    { dataOffset, compressed }: Pick<RecordHeader, "dataOffset" | "compressed">,
  ): RecordValues {
    if (compressed) return this.#compressedValues(record, dataOffset, compressed);
    if (!this.#padded) return this.#decompressed.read(record, dataOffset);
    const values = this.#decompressed.readFirst(record, dataOffset);
    const rest = record.slice(this.#decompressed.end);
    const isPadding = [this.layout.storage.codePage.blank, "\0"].some(
      (byte) => stripTrailing(rest, byte) === "",
    );
    return isPadding ? values : this.#decompressed.read(record, dataOffset);
  }

  /** Where the decompressed data that begins at `start` ends. Undefined if not within the bytes. */
  endOf(bytes: ByteString, start: number): number | undefined {
    const { references } = this;
    try {
      this.#decompressed.readFirst(bytes, start);
      return this.#decompressed.end;
    } catch (error) {
      if (error instanceof ShortRecord && this.#decompressed.end - start <= recordBytesMax.none)
        return undefined;
      throw error;
    } finally {
      this.references = references;
    }
  }

  #compressedValues(
    record: ByteString,
    offset: number,
    compressor: RecordHeader["compressed"],
  ): RecordValues {
    let values: RecordValues;
    try {
      values = this.#compressed.fields(record.slice(offset));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new RecordFault(`in the compressed data that begins here, ${error.reason}`, {
        offset,
        field: error.field,
      });
    }
    for (const field of this.layout.elementaryFields) {
      const fault = (reason: string, likely: string): RecordFault =>
        new RecordFault(`in the compressed data that begins here, ${reason}`, {
          offset,
          field: field.name,
          likely,
        });
      const { format } = field;
      const filled = "WFG".includes(format) ? filledValues(values, field) : [];
      if (format === "W" && this.#form.wideAssumed && filled.some((value) => value.includes("\0"))) {
        throw fault("the text has zero bytes", "W fields are in UTF-16: give --wide-code-page 4095");
      }
      // We keep floats in IEEE form and drop a negative number's leading ones; a mainframe does neither.
      const differs = (value: ByteString): boolean =>
        format === "G" || (format === "F" && value.startsWith("\0"));
      if (compressor === "adabas-or-inverta" && filled.some(differs)) {
        throw fault(
          "the number depends on who compressed it",
          "a null in an extract of Inverta's: extract with --empty-nulls",
        );
      }
    }
    if (compressor === "adabas-or-inverta" && isOtherFamily(this.layout, [values], 1)) {
      throw new RecordFault("the compressed data that begins here is not in the input's code page", {
        offset,
        likely: "compressed data keeps its file's code page: extract in that one, or with --empty-nulls",
      });
    }
    return values;
  }
}
