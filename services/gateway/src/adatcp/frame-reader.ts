import { Response, ResponseError } from "@inverta/call";
import type { Share } from "@inverta/service";
import { Arrivals } from "./arrivals.ts";
import { ABDS_START, ACBX_START, HEAD_BYTES_MAX } from "./data-frame.ts";
import {
  CONNECT_BYTES,
  DISCONNECT_BYTES,
  Fault,
  FRAME_BYTES_MAX,
  FrameType,
  HEADER_BYTES,
  holds,
  lengthOf,
  MAGIC,
  typeOf,
} from "./frames.ts";

/** Every connection may have so much without drawing on the budget, so small calls run whatever others do. */
const FREE_BYTES = 4096;

export type Arrival =
  /** `chargedBytes` are to be given back to the share. */
  | { kind: "frame"; frame: Buffer; chargedBytes: number }
  /** Only the start of a call was kept. */
  | { kind: "refused"; frame: Buffer; failure: ResponseError; isFatal: boolean }
  | { kind: "fault"; type: number; fault: Fault };

/** Cuts a connection's bytes into frames, and judges each by its header before it keeps the rest. */
export class FrameReader {
  readonly #arrivals = new Arrivals();
  readonly #share: Share;
  /** For the frame that is arriving. */
  #chargedBytes = 0;
  /** The start of a call that there is no room for, and how much of it is still to be passed over. */
  #dropped: { frame: Buffer; bytesLeft: number } | undefined;

  constructor(share: Share) {
    this.#share = share;
  }

  get waitingBytes(): number {
    return this.#arrivals.bytes;
  }

  get isWithinFrame(): boolean {
    return this.#arrivals.bytes > 0 || this.#dropped !== undefined;
  }

  add(piece: Buffer): void {
    this.#arrivals.add(piece);
  }

  /** Undefined until more has come. */
  next(): Arrival | undefined {
    const arrivals = this.#arrivals;
    if (this.#dropped) return this.#passOver(this.#dropped);
    if (arrivals.bytes === 0) return undefined;
    const known = Math.min(arrivals.bytes, HEADER_BYTES);
    const header = arrivals.peek(known);
    const type = known >= 16 ? typeOf(header) : 0;
    if (!holds(header, 0, MAGIC, Math.min(known, MAGIC.length)))
      return { kind: "fault", type, fault: Fault.magic };
    if (known < HEADER_BYTES) return undefined;
    const length = lengthOf(header);
    const fault = faultIn(type, length);
    if (fault) return { kind: "fault", type, fault };

    if (length > FRAME_BYTES_MAX) {
      if (arrivals.bytes < ABDS_START) return undefined;
      const failure = new ResponseError(
        Response.invalidBufferLength,
        `a frame may have ${FRAME_BYTES_MAX} bytes`,
      );
      return {
        kind: "refused",
        frame: arrivals.take(Math.min(arrivals.bytes, HEAD_BYTES_MAX)),
        failure,
        isFatal: true,
      };
    }
    // A header alone reserves nothing.
    const held = Math.min(arrivals.bytes, length);
    if (held > FREE_BYTES && this.#chargedBytes === 0) {
      if (this.#share.take(length)) this.#chargedBytes = length;
      else if (held >= Math.min(length, HEAD_BYTES_MAX)) {
        const frame = Buffer.from(arrivals.take(Math.min(length, HEAD_BYTES_MAX)));
        return this.#passOver({ frame, bytesLeft: length - frame.length });
      }
    }
    if (held < length) return undefined;
    const chargedBytes = this.#chargedBytes;
    this.#chargedBytes = 0;
    return { kind: "frame", frame: arrivals.take(length), chargedBytes };
  }

  close(): void {
    this.#arrivals.skip(this.#arrivals.bytes);
    this.#share.add(-this.#chargedBytes);
    this.#chargedBytes = 0;
  }

  #passOver(dropped: { frame: Buffer; bytesLeft: number }): Arrival | undefined {
    dropped.bytesLeft -= this.#arrivals.skip(dropped.bytesLeft);
    this.#dropped = dropped.bytesLeft > 0 ? dropped : undefined;
    return this.#dropped
      ? undefined
      : { kind: "refused", frame: dropped.frame, failure: noRoom(), isFatal: false };
  }
}

function noRoom(): ResponseError {
  return new ResponseError(Response.noBufferSpace, "the gateway has no room for the call's buffers");
}

function faultIn(type: number, length: number): Fault | undefined {
  if (type === FrameType.connect) return length === CONNECT_BYTES ? undefined : Fault.length;
  if (type === FrameType.disconnect) return length === DISCONNECT_BYTES ? undefined : Fault.length;
  if (type !== FrameType.data) return Fault.type;
  return length >= ACBX_START ? undefined : Fault.length;
}
