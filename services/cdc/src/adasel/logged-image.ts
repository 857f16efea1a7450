import type { ByteString } from "@inverta/encoding";
import type { RecordValues } from "@inverta/record";
import type { Shape } from "../extract/shapes.ts";

/** What the images of one log entry share. */
export interface Origin {
  readonly position: number;
  readonly timeMicros: number;
  readonly userId: string;
  readonly terminalId: string;
  /** The session's transaction sequence number. */
  readonly transaction: number;
}

/** There are no terminals, so the session stands for one: the last eight characters of its identity. */
export function terminalIdOf(session: string): string {
  return session.slice(-8).padStart(8, "0");
}

/** A before image, an after image, or C5 data. */
export class LoggedImage {
  readonly type: "BI" | "AI" | "C5";
  readonly origin: Origin;
  readonly file: number;
  readonly isn: number;
  /** Compressed, or the C5 data. */
  readonly bytes: ByteString;
  /** Undefined for C5 data. */
  readonly shape: Shape | undefined;
  #record: RecordValues | undefined;

  constructor({ type, origin, file, isn, bytes, shape }: Omit<LoggedImage, "record">) {
    this.type = type;
    this.origin = origin;
    this.file = file;
    this.isn = isn;
    this.bytes = bytes;
    this.shape = shape;
  }

  /** Decompressed only if a statement looks at it. */
  get record(): RecordValues {
    this.#record ??= this.shape?.layout.decompress(this.bytes) ?? [];
    return this.#record;
  }
}

/** A store has only an after image, a delete only a before image. C5 data counts as a store. */
export interface ImagePair {
  readonly before: LoggedImage | undefined;
  readonly after: LoggedImage | undefined;
}
