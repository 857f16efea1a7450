import { Code, ConnectError } from "@connectrpc/connect";
import { type ByteString, InputError } from "@inverta/encoding";
import {
  type AdaselLayout,
  adaselDataBytesMax,
  type DataForm,
  DecompressedWriter,
  FrameWriter,
  type Framing,
  writeAdaselRecord,
} from "@inverta/sequential";
import { mixedShapesWarning, type Shape } from "../extract/shapes.ts";
import { Tally } from "../extract/tally.ts";
import type { LoggedImage } from "./logged-image.ts";

/** The EXPAn files of one run. */
export class Outputs {
  readonly #form: DataForm;
  readonly #framing: Framing;
  readonly #outputs: ReadonlyMap<number, { frames: FrameWriter; records: bigint }>;
  readonly #writers = new Map<Shape, DecompressedWriter>();
  readonly #tally = new Tally();
  #isn = 0;

  constructor(numbers: readonly number[], form: DataForm, framing: Framing) {
    this.#form = form;
    this.#framing = framing;
    this.#outputs = new Map(
      numbers.map((number) => [number, { frames: new FrameWriter(framing), records: 0n }]),
    );
  }

  get readyBytes(): number {
    let bytes = 0;
    for (const { frames } of this.#outputs.values()) bytes += frames.readyBytes;
    return bytes;
  }

  get recordsWritten(): Record<number, bigint> {
    return Object.fromEntries([...this.#outputs].map(([number, { records }]) => [number, records]));
  }

  get warnings(): string[] {
    const mixed = [...Map.groupBy(this.#writers.keys(), ({ file }) => file)].filter(
      ([, shapes]) => shapes.length > 1,
    );
    const versionsOf = (shapes: Shape[]): number[] => shapes.map(({ version }) => version);
    return [
      ...mixed.map(([file, shapes]) => mixedShapesWarning(file, versionsOf(shapes))),
      ...this.#tally.lines(),
    ];
  }

  /** The layouts have no flag for a record that could not be decompressed, so such a one ends the run. */
  write(number: number, layout: AdaselLayout, image: LoggedImage): void {
    const { type, file, isn, origin } = image;
    const output = this.#outputs.get(number);
    if (!output) throw new Error(`EXPA${number} is not among the outputs`);
    let data: ByteString;
    try {
      data = this.#dataOf(image, adaselDataBytesMax(layout, this.#framing));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const what = type === "C5" ? "the C5 data" : `the ${type} of file ${file}, ISN ${isn}`;
      throw new ConnectError(
        `EXPA${number} cannot hold ${what} at position ${origin.position}: ${error.message}`,
        Code.FailedPrecondition,
      );
    }
    const header = { ...origin, image: type, file, isn, logBlock: origin.position };
    output.frames.add(writeAdaselRecord(layout, header, data, this.#form.encoding.codePage));
    output.records++;
  }

  end(): void {
    for (const { frames } of this.#outputs.values()) frames.endBlock();
  }

  take(): Record<number, Uint8Array> {
    const ready = [...this.#outputs].filter(([, { frames }]) => frames.readyBytes > 0);
    return Object.fromEntries(ready.map(([number, { frames }]) => [number, frames.take()]));
  }

  #dataOf({ shape, record, bytes, isn }: LoggedImage, bytesMax: number): ByteString {
    this.#isn = isn;
    if (shape) return (this.#writers.get(shape) ?? this.#addWriter(shape)).write(record, bytesMax);
    if (bytes.length > bytesMax)
      throw new InputError(`it has more than the ${bytesMax} bytes that a record holds`);
    return bytes;
  }

  #addWriter(shape: Shape): DecompressedWriter {
    const noting = (reason: string) => (field: string) =>
      this.#tally.add(`file ${shape.file}`, { field, reason }, `ISN ${this.#isn}`);
    const writer = new DecompressedWriter(shape.layout, this.#form, {
      onNullEmptied: noting("a null was written as blanks or zeros"),
      onTextCut: noting("text was cut to its standard length"),
    });
    this.#writers.set(shape, writer);
    return writer;
  }
}
