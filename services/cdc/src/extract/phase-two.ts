// ADACDC's second phase: decompresses an extract's parts into CDCO records. It needs nothing but those parts.
import {
  type ExtractBatch,
  type ExtractHeader,
  type ExtractPart,
  type ExtractRecord,
  ExtractRecordKind,
} from "@inverta/api/cdc/v1/extract_file";
import { type ByteString, InputError, toByteString } from "@inverta/encoding";
import {
  type CdcoChange,
  cdcoHeaderBytes,
  type DataForm,
  DecompressedWriter,
  FrameWriter,
  type Framing,
  recordBytesMax,
  writeCdcoRecord,
} from "@inverta/sequential";
import { definitionFromMessage } from "@inverta/store";
import { FileShapes, mixedShapesWarning, type Shape } from "./shapes.ts";
import { Tally } from "./tally.ts";

export interface PrimaryOutputOptions {
  readonly form: DataForm;
  readonly framing: Framing;
  /** Empty for all that the extract has. */
  readonly files: readonly number[];
  /** An NC null becomes blanks or zeros, and does not keep its record compressed. */
  readonly emptyNulls: boolean;
}

export interface FileTotals {
  readonly file: number;
  /** Those that shaped its records, in order. */
  readonly fdtVersions: number[];
  added: number;
  updated: number;
  deleted: number;
  fileEvents: number;
  stillCompressed: number;
}

const changes: Partial<Record<ExtractRecordKind, CdcoChange>> = {
  [ExtractRecordKind.ADDED]: "added",
  [ExtractRecordKind.UPDATED]: "updated",
  [ExtractRecordKind.DELETED]: "deleted",
  [ExtractRecordKind.FILE_CREATED]: "fileCreated",
  [ExtractRecordKind.FILE_UPDATED]: "fileUpdated",
  [ExtractRecordKind.FILE_DELETED]: "fileDeleted",
};

const chunkBytes = 256 * 1024;

export class PrimaryOutput {
  readonly #options: PrimaryOutputOptions;
  readonly #files: ReadonlySet<number>;
  readonly #frames: FrameWriter;
  readonly #totals = new Map<number, FileTotals>();
  readonly #tally = new Tally();
  #database = 0;
  /** Of the file at hand. */
  #shapes = new FileShapes([]);
  readonly #writers = new Map<Shape, DecompressedWriter>();

  constructor(options: PrimaryOutputOptions) {
    this.#options = options;
    this.#files = new Set(options.files);
    this.#frames = new FrameWriter(options.framing);
  }

  get totals(): FileTotals[] {
    return [...this.#totals.values()];
  }

  get warnings(): string[] {
    const mixed = this.totals.filter(({ fdtVersions }) => fdtVersions.length > 1);
    return [
      ...mixed.map(({ file, fdtVersions }) => mixedShapesWarning(file, fdtVersions)),
      ...this.#tally.lines(),
    ];
  }

  /** The output's next bytes. */
  *convert({ content }: ExtractPart): Generator<Buffer> {
    if (content.case === "header") this.#begin(content.value);
    else if (content.case === "batch") yield* this.#convertBatch(content.value);
    else if (content.case === "trailer") this.#frames.endBlock();
    else throw new InputError("the extract has a part that this release does not know");
    yield this.#frames.take();
  }

  #begin({ database, files }: ExtractHeader): void {
    this.#database = database;
    const missing =
      files.length === 0 ? undefined : this.#options.files.find((file) => !files.includes(file));
    if (missing === undefined) return;
    throw new InputError(`the extract was made without file ${missing}; it has ${files.join(", ")}`);
  }

  *#convertBatch({ definitions, records }: ExtractBatch): Generator<Buffer> {
    if (definitions[0] && this.#wants(definitions[0].file)) {
      this.#shapes = new FileShapes(definitions.map(definitionFromMessage));
      this.#writers.clear();
    }
    for (const record of records) {
      if (this.#wants(record.file)) this.#write(record);
      if (this.#frames.readyBytes >= chunkBytes) yield this.#frames.take();
    }
  }

  #wants(file: number): boolean {
    return this.#files.size === 0 || this.#files.has(file);
  }

  #write(record: ExtractRecord): void {
    const { file, userId } = record;
    const change = changes[record.kind];
    if (!change) throw new InputError("the extract has a kind of record that this release does not know");
    const totals = this.#totalsOf(file);
    const isEvent = change !== "added" && change !== "updated" && change !== "deleted";
    const { data, compressed } = isEvent ? { data: "", compressed: false } : this.#dataOf(record, totals);
    totals[isEvent ? "fileEvents" : change]++;
    if (compressed) totals.stillCompressed++;
    const [isn, timeMicros, counter] = [
      Number(record.isn),
      Number(record.timeMicros),
      Number(record.sequence),
    ];
    const header = { database: this.#database, file, isn, userId, change, compressed, timeMicros, counter };
    this.#frames.add(writeCdcoRecord(header, data, this.#options.form.encoding.codePage));
  }

  #dataOf(
    { file, isn, image: bytes }: ExtractRecord,
    totals: FileTotals,
  ): { data: ByteString; compressed: boolean } {
    const image = toByteString(bytes);
    const shape = this.#shapes.ofImage(image);
    if (!totals.fdtVersions.includes(shape.version)) totals.fdtVersions.push(shape.version);
    const record = shape.layout.decompress(image);
    const bytesMax = recordBytesMax[this.#options.framing] - cdcoHeaderBytes;
    try {
      return { data: this.#writerOf(shape).write(record, bytesMax), compressed: false };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const data = shape.layout.compressVisible(record);
      if (data.length > bytesMax) {
        throw new InputError(
          `file ${file}, ISN ${isn}: even compressed, its ${data.length} bytes are more than the ${bytesMax} that a framed record holds; write the output without framing`,
        );
      }
      this.#tally.add(`file ${file}: written compressed, with flag X'20'`, error, `ISN ${isn}`);
      return { data, compressed: true };
    }
  }

  #writerOf(shape: Shape): DecompressedWriter {
    const { form, emptyNulls } = this.#options;
    const onNullEmptied = (field: string): void =>
      this.#tally.add(`file ${shape.file}`, { field, reason: "a null was written as blanks or zeros" });
    const writer =
      this.#writers.get(shape) ??
      new DecompressedWriter(shape.layout, form, emptyNulls ? { onNullEmptied } : {});
    this.#writers.set(shape, writer);
    return writer;
  }

  #totalsOf(file: number): FileTotals {
    const totals = this.#totals.get(file) ?? {
      file,
      fdtVersions: [],
      added: 0,
      updated: 0,
      deleted: 0,
      fileEvents: 0,
      stillCompressed: 0,
    };
    this.#totals.set(file, totals);
    return totals;
  }
}
