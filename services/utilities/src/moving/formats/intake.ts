// Which records of an input count, and what became of the others.
import { create } from "@bufbuild/protobuf";
import {
  type InputReport,
  InputReportSchema,
  type Intake as IntakeMessage,
} from "@inverta/api/utilities/v1/utilities";
import { type ByteString, fromByteString, InputError } from "@inverta/encoding";
import type { InputPlace, InputRecord, RecordReader } from "./contract.ts";

export type IntakeRequest = Partial<Pick<IntakeMessage, "skip" | "count" | "rejectsMax">>;

interface Rejected {
  origin: number;
  offset: number | undefined;
  field: string | undefined;
  message: string;
  kept: ByteString;
}

const toleratedMax = 100_000;
const keptBytesMax = 32 * 1024 * 1024;
/** A run that must fail reads on until it has so many more to report. */
const furtherRejectsMax = 100;
/** An RPC's error travels in a header. */
const shownMax = 20;
const shownLengthMax = 400;

export class Intake {
  readonly warnings: string[] = [];
  readonly #reader: RecordReader;
  readonly #skip: number;
  readonly #count: number;
  readonly #tolerated: number;
  readonly #onHopeless: (() => void) | undefined;
  readonly #rejects: Rejected[] = [];
  #keptBytes = 0;
  #isCutShort = false;

  /** `onHopeless` hears that the run will fail, whatever follows. */
  constructor(reader: RecordReader, request: IntakeRequest = {}, onHopeless?: () => void) {
    this.#reader = reader;
    this.#skip = Number(request.skip ?? 0);
    this.#count = Number(request.count ?? Number.POSITIVE_INFINITY);
    this.#tolerated = request.rejectsMax ?? 0;
    this.#onHopeless = onHopeless;
    if (this.#tolerated > toleratedMax)
      throw new InputError(`at most ${toleratedMax} rejects can be tolerated`);
  }

  get isHopeless(): boolean {
    return this.#rejects.length > this.#tolerated;
  }

  get rejectCount(): number {
    return this.#rejects.length;
  }

  /** The most rejects that can still matter. */
  get rejectsLeft(): number {
    return this.#tolerated + furtherRejectsMax - this.#rejects.length;
  }

  /** The records that are neither skipped nor faulty. A batch may be empty. */
  async *records(): AsyncGenerator<InputRecord[]> {
    const end = this.#skip + this.#count;
    let seen = 0;
    for await (const batch of this.#reader.batches()) {
      const records: InputRecord[] = [];
      for (const item of batch) {
        if (++seen <= this.#skip || seen > end) continue;
        if ("fault" in item) this.reject(item, item.fault);
        else records.push(item);
      }
      yield records;
      if (seen <= end) continue;
      this.warnings.push(`the input has more records than the ${this.#count} that were asked for`);
      return;
    }
    if (seen > 0 && seen <= this.#skip) this.warnings.push(`all of the input's ${seen} records were skipped`);
  }

  /** What `reject` will need of a record that is found faulty only later. */
  keep({ source }: InputPlace): ByteString {
    return this.#tolerated > 0 ? this.#reader.keep(source) : "";
  }

  /** Throws once there is enough to report. */
  reject(place: InputPlace, { reason, field }: InputError, kept = this.keep(place)): void {
    const { origin, offset } = place;
    const where = [
      this.nameOf(origin),
      offset !== undefined && `offset ${offset}`,
      field && `field ${field}`,
    ];
    const message = `${where.filter(Boolean).join(", ")}: ${reason}`;
    this.#rejects.push({ origin, offset, field, message, kept });
    this.#keptBytes += kept.length;
    if (this.isHopeless) this.#onHopeless?.();
    else if (this.#keptBytes > keptBytesMax)
      throw new InputError(`the rejected records have more than ${keptBytesMax} bytes`);
    if (this.rejectsLeft > 0) return;
    this.#isCutShort = true;
    throw new RejectsFound();
  }

  nameOf(origin: number): string {
    return `${this.#reader.unit} ${origin}`;
  }

  /** Every reject, in the order of the input. */
  messages(): string[] {
    return this.#sorted().map(({ message }) => message);
  }

  /** At the end of the input. What it throws is for `explain`. */
  check(): void {
    if (this.isHopeless) throw new RejectsFound();
  }

  /** The error that ended a run, together with the rejects that came before it. */
  explain(error: unknown, reportHint = ""): unknown {
    const isOwn = error instanceof RejectsFound;
    if (!isOwn && !(this.isHopeless && error instanceof InputError)) return error;
    const all = this.messages();
    const lines = all.slice(0, shownMax).map((message) => message.slice(0, shownLengthMax));
    if (!isOwn) lines.push((error as InputError).message);
    if (all.length > 1) {
      const count = `${all.length}${this.#isCutShort ? " or more" : ""} records are faulty`;
      const limit =
        this.#tolerated > 0 ? `, and ${this.#tolerated} may be` : "; --max-rejects leaves such records out";
      lines.push(count + limit + (all.length > shownMax ? reportHint : ""));
    }
    return new InputError(lines.join("\n"));
  }

  notes(): string[] {
    return [...this.#reader.notes, ...this.warnings];
  }

  report(): InputReport {
    const rejects = this.#sorted();
    const { unit } = this.#reader;
    const head = rejects.length > 0 ? (this.#reader.keptHead?.() ?? "") : "";
    return create(InputReportSchema, {
      conditionCode: rejects.length + this.warnings.length > 0 ? 4 : 0,
      notes: this.notes(),
      rejects: rejects.map(({ origin, offset, field, message }) => ({
        [unit]: BigInt(origin),
        offset: offset === undefined ? undefined : BigInt(offset),
        field,
        message,
      })),
      rejectedData: fromByteString(head + rejects.map(({ kept }) => kept).join("")),
    });
  }

  #sorted(): Rejected[] {
    return this.#rejects.sort((left, right) => left.origin - right.origin);
  }
}

/** Ends the reading of a run that has rejects enough to fail. */
export class RejectsFound extends Error {}
