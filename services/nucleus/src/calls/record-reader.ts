import { Response, ResponseError } from "@inverta/call";
import { type FormatBuffer, isnMax, type RecordValues } from "@inverta/record";
import { MissingChunkError } from "@inverta/store";
import type { ListCursor } from "../pool/list-cursor.ts";
import { violation } from "../protection/guard.ts";
import type { CallContext } from "./call-context.ts";
import { Delivery } from "./delivery.ts";
import type { FileView } from "./file-view.ts";
import { formatsOf, inBufferSet } from "./formats.ts";
import { type HoldMode, readHoldMode, withHold } from "./holding.ts";
import { readLarge } from "./large-values.ts";

/** The next record of a sequence. By the time it has been held and read it may have gone, or moved. */
export interface Candidate {
  isn: number;
  stillBelongs?(record: RecordValues): boolean;
  /** Moves the sequence past it. */
  pass(): void;
}

export type Sequence = () => Candidate | undefined | Promise<Candidate | undefined>;

/** Reads records into a call's record buffers, holding them if the command does. */
export class RecordReader {
  readonly delivery: Delivery;
  readonly #context: CallContext;
  readonly #file: FileView;
  readonly #formats: FormatBuffer[];
  readonly #needsAccess: boolean;
  readonly #hold: HoldMode | undefined;

  constructor(
    context: CallContext,
    file: FileView,
    options: { holding: boolean; multifetch: boolean; formats?: FormatBuffer[] },
  ) {
    this.#context = context;
    this.#file = file;
    this.#formats = options.formats ?? formatsOf(context, file);
    for (const { fieldNames } of file.guard ? this.#formats : []) {
      if (fieldNames.length > 0) file.guard?.checkCipherCode();
      file.guard?.checkFields(fieldNames, "read");
    }
    this.#needsAccess = this.#formats.some((format) => format.needsAccess);
    this.#hold = options.holding ? readHoldMode(context) : undefined;
    this.delivery = new Delivery(context, options.multifetch);
  }

  /** Returns false, holding nothing new, if there is no such record or it no longer belongs. */
  read(isn: number, stillBelongs?: Candidate["stillBelongs"]): Promise<boolean> {
    const take = (): Promise<boolean> => this.#take(isn, stillBelongs);
    if (!this.#hold) return take();
    // A batch that has records already is delivered rather than kept waiting.
    const mode = this.delivery.count > 0 ? { ...this.#hold, wait: false } : this.#hold;
    return withHold(this.#context, this.#file.memberOf(isn), isn, mode, take);
  }

  /** Reads on in a sequence. `onEnd` is called if the caller is told that it has ended. */
  async readOn(sequence: Sequence, onEnd: () => void = () => {}): Promise<void> {
    const context = this.#context;
    context.session.commandIds.releaseSequenceHolds(context.commandId());
    const next = async (): Promise<void> => {
      const candidate = await sequence();
      if (!candidate) {
        if (this.delivery.count === 0) onEnd();
        throw new ResponseError(Response.endOfFile, "there are no more records");
      }
      await this.read(candidate.isn, candidate.stillBelongs);
      candidate.pass();
    };
    const waitsNextTime = ({ response }: ResponseError): boolean =>
      response === Response.holdUnavailable && this.#hold?.wait === true;
    const reported = await this.delivery.fill(next, waitsNextTime);
    if (reported?.response === Response.endOfFile) onEnd();
  }

  /** The records that a cursor meets. */
  along(cursor: ListCursor): Sequence {
    const { descriptor, occurrence } = cursor.section;
    return async () => {
      const place = await this.#file.peek(cursor, this.#context);
      if (!place) return undefined;
      const stillBelongs = (record: RecordValues): boolean =>
        descriptor
          ?.entries(record)
          .some((entry) => entry.key === place.key && (!occurrence || entry.occurrence === occurrence)) ??
        true;
      const pass = (): void => {
        cursor.place = { key: place.key, isn: place.isn };
      };
      return { isn: place.isn, stillBelongs, pass };
    };
  }

  async #take(isn: number, stillBelongs: Candidate["stillBelongs"]): Promise<boolean> {
    const { encoding, result } = this.#context;
    const image = await this.#file.image(isn, this.#context);
    const record = this.#file.recordOf(isn, image);
    if (!record || (stillBelongs && !stillBelongs(record))) return false;
    const { delivery } = this;
    if (this.#needsAccess) {
      try {
        delivery.add(
          await readLarge(this.#context, this.#formats, record, (index) => delivery.room(index)),
          isn,
        );
      } catch (error) {
        // Without a hold, the value may have been backed out and its chunks deleted in the meantime.
        const gone =
          error instanceof MissingChunkError && (await this.#file.image(isn, this.#context)) !== image;
        if (gone) return this.#take(isn, stillBelongs);
        throw error;
      }
    } else {
      delivery.add(
        this.#formats.map((format, index) =>
          inBufferSet(index, () => format.read(record, encoding, delivery.room(index))),
        ),
        isn,
      );
    }
    if (delivery.count === 1) {
      result.isn = isn;
      result.compressedLength = image.length;
    }
    return true;
  }
}

export function noSuchRecord(file: FileView, isn: number): ResponseError {
  if (file.guard?.hidByValue) return violation(`the password does not permit the record with ISN ${isn}`);
  return new ResponseError(Response.invalidIsn, `file ${file.number} has no record with ISN ${isn}`);
}

/** The call's ISN, if a record could have it. */
export function isnOf({ call }: CallContext, file: FileView): number {
  if (call.isn < 1 || call.isn > isnMax) throw noSuchRecord(file, call.isn);
  return call.isn;
}
