import { Response, ResponseError } from "@inverta/call";
import { andThen, Delivery, type MaybePromise } from "@inverta/call-server";
import type { ByteString } from "@inverta/encoding";
import { type FormatBuffer, isnMax, type RecordValues } from "@inverta/record";
import { type ListPlace, MissingChunkError } from "@inverta/store";
import type { ListCursor } from "../pool/list-cursor.ts";
import { violation } from "../protection/guard.ts";
import type { CallContext } from "./call-context.ts";
import type { FileView } from "./file-view.ts";
import { formatsOf, inBufferSet } from "./formats.ts";
import { type HoldMode, readHoldMode, withHold } from "./holding.ts";
import { readLarge } from "./large-values.ts";

/** Why a record is read. By the time it has been held and read it may have gone, or moved. */
export interface Membership {
  /** Of the file, from before the record was found. While that stands, it belongs. */
  revision: number;
  stillBelongs(record: RecordValues): boolean;
}

/** The next record of a sequence. */
export interface Candidate {
  isn: number;
  key?: ByteString;
  membership?: Membership;
  /** Moves the sequence past it. */
  pass(): void;
}

export type Sequence = () => MaybePromise<Candidate | undefined>;

/** Reads records into a call's record buffers, holding them if the command does. */
export class RecordReader {
  readonly delivery: Delivery;
  readonly #context: CallContext;
  readonly #file: FileView;
  readonly #formats: FormatBuffer[];
  readonly #needsAccess: boolean;
  readonly #hold: HoldMode | undefined;
  /** Under which the sequence met the record that is being read. */
  #key = "";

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
  read(isn: number, membership?: Membership): MaybePromise<boolean> {
    if (!this.#hold) return this.#take(isn, membership);
    // A batch that has records already is delivered rather than kept waiting.
    const mode = this.delivery.count > 0 ? { ...this.#hold, wait: false } : this.#hold;
    return withHold(this.#context, this.#file.memberOf(isn), isn, mode, () => this.#take(isn, membership));
  }

  /** Reads on in a sequence. `onEnd` is called if the caller is told that it has ended. */
  async readOn(sequence: Sequence, onEnd: () => void = () => {}): Promise<void> {
    const context = this.#context;
    context.session.commandIds.releaseSequenceHolds(context.commandId());
    const take = (candidate: Candidate | undefined): MaybePromise<void> => {
      this.#key = candidate?.key ?? "";
      if (candidate) return andThen(this.read(candidate.isn, candidate.membership), candidate.pass);
      if (this.delivery.count === 0) onEnd();
      throw noMoreRecords();
    };
    const waitsNextTime = ({ response }: ResponseError): boolean =>
      response === Response.holdUnavailable && this.#hold?.wait === true;
    const reported = await this.delivery.fill(() => andThen(sequence(), take), waitsNextTime);
    if (reported?.response !== Response.endOfFile) return;
    onEnd();
    // A client that stops only at a short batch will call again.
    if (this.delivery.count === this.delivery.capacity)
      context.session.commandIds.markSpent(context.commandId());
  }

  /** The records that a cursor meets. */
  along(cursor: ListCursor): Sequence {
    const { descriptor, occurrence } = cursor.section;
    const candidateAt = ({ key, isn }: ListPlace, revision: number): Candidate => ({
      isn,
      key,
      membership: descriptor && {
        revision,
        stillBelongs: (record) =>
          descriptor
            .entries(record)
            .some((entry) => entry.key === key && (!occurrence || entry.occurrence === occurrence)),
      },
      pass(): void {
        cursor.place = { key, isn };
      },
    });
    return () => {
      const { revision } = this.#file;
      return andThen(
        this.#file.peek(cursor, this.#context),
        (place) => place && candidateAt(place, revision),
      );
    };
  }

  #take(isn: number, membership: Membership | undefined): MaybePromise<boolean> {
    const image = this.#file.image(isn, this.#context);
    if (typeof image === "string") return this.#deliver(isn, image, membership);
    return image.then((fetched) => this.#deliver(isn, fetched, membership));
  }

  #deliver(isn: number, image: ByteString, membership: Membership | undefined): MaybePromise<boolean> {
    if (!image) return false;
    const file = this.#file;
    const { delivery } = this;
    const { encoding } = this.#context;
    const doubted = membership && membership.revision !== file.revision ? membership : undefined;
    const readsImage = !file.guard && file.memberOf(isn) === file.file;
    let record: RecordValues | undefined;
    if (doubted || !readsImage || this.#needsAccess) {
      record = file.recordOf(isn, image);
      if (!record || doubted?.stillBelongs(record) === false) return false;
      if (this.#needsAccess) return this.#deliverLarge(isn, image, record, membership);
    }
    const values = this.#formats.map((format, index) =>
      inBufferSet(index, () => {
        const plain = readsImage ? format.readImage?.(image, encoding) : undefined;
        if (plain !== undefined) return plain;
        record ??= file.layout.decompress(image);
        return format.read(record, encoding, delivery.room(index));
      }),
    );
    return this.#add(values, isn, image);
  }

  async #deliverLarge(
    isn: number,
    image: ByteString,
    record: RecordValues,
    membership: Membership | undefined,
  ): Promise<boolean> {
    try {
      const values = await readLarge(this.#context, this.#formats, record, (index) =>
        this.delivery.room(index),
      );
      return this.#add(values, isn, image);
    } catch (error) {
      // Without a hold, the value may have been backed out and its chunks deleted in the meantime.
      const gone =
        error instanceof MissingChunkError && (await this.#file.image(isn, this.#context)) !== image;
      if (gone) return this.#take(isn, membership);
      throw error;
    }
  }

  #add(values: readonly ByteString[], isn: number, image: ByteString): true {
    this.delivery.add(values, isn);
    const { call, result } = this.#context;
    if (this.delivery.count === 1) {
      result.isn = isn;
      result.compressedLength = image.length;
    }
    if (call.routing && this.delivery.multifetch) {
      result.entries ??= [];
      result.entries.push({ key: this.#key, compressedLength: image.length, lowestIsn: 0 });
    }
    return true;
  }
}

export function noMoreRecords(): ResponseError {
  return new ResponseError(Response.endOfFile, "there are no more records");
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
