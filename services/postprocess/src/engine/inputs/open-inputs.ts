import { ResponseError } from "@inverta/call";
import { type ByteString, type CodePage, InputError } from "@inverta/encoding";
import type { RecordValues } from "@inverta/record";
import { byteCount, dataForm, RecordFault, type RecordHeader } from "@inverta/sequential";
import type { Change, ChangeKind, FileEvent, NumberedChange, Source } from "../source.ts";
import { type FileVersion, type FileVersions, filesOf } from "./file-versions.ts";
import { nameOfInput, readStretches, sizeOfInputs } from "./input-bytes.ts";
import { describeFault, type InputRecord, readRecords } from "./input-records.ts";
import type { InputOptions } from "./options.ts";
import { Pairing } from "./pairing.ts";
import { PassedOver } from "./passed-over.ts";
import { RecordDecoder } from "./record-decoder.ts";
import { Rejects } from "./rejects.ts";
import { TimeOrder } from "./time-order.ts";

type Item = Change | FileEvent;

const changeKinds: Partial<Record<RecordHeader["kind"], ChangeKind>> = {
  added: "store",
  AI: "store",
  updated: "update",
  deleted: "delete",
  BI: "delete",
};

/** Files that Adabas's utilities wrote, as a source. Whatever is wrong with them is an InputError that names the place. */
export async function openInputs(options: InputOptions): Promise<Source> {
  const rejects = new Rejects(options.rejects);
  await rejects.checkPaths(options.paths);
  return new InputSource(options, rejects, await sizeOfInputs(options.paths));
}

class InputSource implements Source {
  readonly changes: AsyncIterable<Item[]> = this.#read();
  readonly files: ReadonlyMap<number, FileVersions>;
  readonly beforeImages: boolean;
  readonly warnings: string[] = [];
  readonly progress: { bytesRead: number; readonly bytesTotal: number | undefined };
  readonly #options: InputOptions;
  readonly #page: CodePage;
  readonly #rejects: Rejects;
  readonly #pairing: Pairing;
  readonly #passedOver = new PassedOver();
  readonly #timeOrder = new TimeOrder();
  /** For the input being read, whose byte order they have. */
  readonly #decoders = new Map<FileVersion, RecordDecoder>();
  #database: number | undefined;
  #ordinal = 0;
  #user = { id: "", text: "" };

  constructor(options: InputOptions, rejects: Rejects, bytesTotal: number | undefined) {
    this.files = filesOf(options);
    this.beforeImages = options.format !== "adacdc";
    this.progress = { bytesRead: 0, bytesTotal };
    this.#options = options;
    this.#page = dataForm(options).encoding.codePage;
    this.#rejects = rejects;
    this.#pairing = new Pairing(rejects, options.rejects !== undefined);
  }

  get rejected(): number {
    return this.#rejects.count;
  }

  readonly rejoin = (sorted: AsyncIterable<readonly NumberedChange[]>): AsyncIterable<NumberedChange[]> =>
    this.#pairing.rejoin(sorted);

  readonly finish = async (): Promise<void> => {
    await this.#rejects.write();
    const path = this.#options.rejects?.path;
    if (this.rejected > 0)
      this.warnings.push(
        `records diverted to ${path}: ${this.rejected}; the reasons are in ${path}.txt, and rows of the ISNs named there may be outdated`,
      );
  };

  async *#read(): AsyncGenerator<Item[]> {
    const [first] = this.files.values();
    if (!first) throw new InputError("no file has an FDT");
    for (const [input, path] of this.#options.paths.entries()) {
      const name = nameOfInput(path);
      const unload = {
        file: first.file,
        layout: first.versionAt(input, 0).layout,
        recordsBefore: this.#ordinal,
      };
      const stretches = readStretches(path, (bytes) => {
        this.progress.bytesRead += bytes;
      });
      for await (const records of readRecords(name, stretches, this.#options, unload)) {
        const items: Item[] = [];
        for (const record of records) this.#take(record, input, items);
        yield items;
      }
      this.#timeOrder.endInput(name);
      if (this.#ordinal === unload.recordsBefore) this.warnings.push(`${name} is empty`);
      for (const [{ definition }, { references }] of this.#decoders)
        this.#passedOver.addReferences(definition.file, references);
      this.#decoders.clear();
    }
    const items: Item[] = [];
    this.#pairing.flush(items);
    this.warnings.push(...this.#passedOver.warnings(), ...this.#timeOrder.warnings());
    if (this.#options.format === "unload")
      this.warnings.push(
        "the unload has no ISNs, so its rows are numbered from 1; apply no later changes to them by ISN",
      );
    yield items;
  }

  #take(record: InputRecord, input: number, items: Item[]): void {
    const { header, raw } = record;
    const { file, isn, timeMicros, backout } = header;
    const ordinal = ++this.#ordinal;
    const versions = this.files.get(file);
    const kind = changeKinds[header.kind];
    if (header.database !== 0) this.#checkDatabase(record);
    if (versions && header.kind !== "C5") this.#timeOrder.see(record, !kind);
    if (header.kind === "C5") this.#passedOver.addUserData();
    else if (!versions) this.#passedOver.addOtherFile(file);
    else if (!kind) {
      const place = `record ${record.number} of ${record.input}`;
      items.push({ kind: header.kind === "fileDeleted" ? "emptied" : "loaded", file, place });
    } else {
      const image = this.#imageOf(record, versions.versionAt(input, timeMicros), ordinal);
      const [before, after] = kind === "delete" ? [image, ""] : ["", image];
      const change = { kind, file, isn, before, after, timeMicros, user: this.#userOf(header), backout };
      if (header.kind === "BI" || header.kind === "AI") {
        this.#pairing.add({ change, ordinal, key: header.pairKey, raw, faulty: image === "" }, items);
      } else if (image !== "") items.push(change);
    }
  }

  /** Empty for a record that has been diverted. */
  #imageOf(record: InputRecord, version: FileVersion, ordinal: number): ByteString {
    const { header, raw, form } = record;
    const decoder =
      this.#decoders.get(version) ?? new RecordDecoder(version.layout, this.#options, form.littleEndian);
    this.#decoders.set(version, decoder);
    try {
      return imageOf(record, decoder);
    } catch (error) {
      if (!(error instanceof RecordFault)) throw error;
      const whose = ` (file ${header.file}, ISN ${header.isn}, read by ${version.definition.name})`;
      this.#rejects.addFaulty(ordinal, raw, form, describeFault(record, error, whose));
      return "";
    }
  }

  #userOf({ userId }: RecordHeader): string {
    if (userId !== this.#user.id)
      this.#user = { id: userId, text: this.#page.decode(userId).replace(/[ \0]+$/, "") };
    return this.#user.text;
  }

  /** The same file number is another file in another database. */
  #checkDatabase(record: InputRecord): void {
    const { database } = record.header;
    if (database === this.#database) return;
    if (this.#database !== undefined) {
      const reason = `it is of database ${database}, and those before it of ${this.#database}`;
      throw new InputError(
        describeFault(
          record,
          new RecordFault(reason, { likely: "inputs of two databases, which need a run each" }),
        ),
      );
    }
    if (this.#options.database !== 0 && this.#options.database !== database)
      this.warnings.push(`${record.input} is of database ${database}, not of ${this.#options.database}`);
    this.#database = database;
    for (const file of this.files.values()) file.database = database;
  }
}

function imageOf({ header, raw }: InputRecord, decoder: RecordDecoder): ByteString {
  if (raw.length < header.length) {
    throw new RecordFault(`the record has ${byteCount(raw.length)}, and should have ${header.length}`, {
      offset: raw.length,
      likely: "it was cut by a copy to a shorter record length, or lost its trailing blanks",
    });
  }
  if (header.isn === 0) throw new RecordFault("its ISN is 0");
  // The manual does not say whether ADACDC gives a deleted record's data.
  if (header.kind === "deleted" && header.length === header.dataOffset)
    return compress(decoder, decoder.layout.emptyRecord());
  return decoder.plainImage(raw, header) ?? compress(decoder, decoder.values(raw, header));
}

function compress({ layout }: RecordDecoder, values: RecordValues): ByteString {
  try {
    return layout.compress(values);
  } catch (error) {
    if (error instanceof ResponseError) throw new RecordFault(error.message, { field: error.field });
    throw error;
  }
}
