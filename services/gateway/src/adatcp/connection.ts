import { randomBytes } from "node:crypto";
import type { Socket } from "node:net";
import { TLSSocket } from "node:tls";
import { Response, ResponseError } from "@inverta/call";
import { type Budget, formatAddress, type Logger, Share } from "@inverta/service";
import { countFault } from "../metrics.ts";
import { ABDS_START, DataFrame, DataType } from "./data-frame.ts";
import { type AdabasUser, forwardCall } from "./forward-call.ts";
import { type Arrival, FrameReader } from "./frame-reader.ts";
import {
  connectReply,
  DISCONNECT_BYTES,
  errorFrame,
  Fault,
  FrameType,
  hasId,
  newFrame,
  REPLY,
  readConnect,
  typeOf,
} from "./frames.ts";

export interface Surroundings {
  /** 0 lets each call name its own. */
  readonly database: number;
  readonly frameMs: number;
  readonly budget: Budget;
  readonly log: Logger;
  newUser(): AdabasUser;
}

/** A reset makes the client drop what it has not read, so it comes a moment after the last frame. */
const LINGER_MS = 250;
/** While a call runs, the socket is read on, so that its loss is seen, until this much waits. */
const AHEAD_BYTES_MAX = 16 * 1024;
const wrongIdSubcode = 1039;

/** One socket, which is one Adabas user. Its frames are answered in order, each in one write. */
export class Connection {
  readonly #socket: Socket;
  readonly #surroundings: Surroundings;
  readonly #share: Share;
  readonly #reader: FrameReader;
  readonly #id = randomBytes(16);
  /** From a connect to a disconnect. */
  #user: AdabasUser | undefined;
  #littleEndian = true;
  #isBusy = false;
  #isDraining = false;
  #hasEnded = false;
  /** Runs while a frame is arriving, or a reply is unread. */
  #deadline: NodeJS.Timeout | undefined;

  constructor(socket: Socket, surroundings: Surroundings) {
    this.#socket = socket;
    this.#surroundings = surroundings;
    this.#share = new Share(surroundings.budget);
    this.#reader = new FrameReader(this.#share);
    socket.on("data", (piece: Buffer) => {
      if (this.#hasEnded) return;
      this.#reader.add(piece);
      if (!this.#isBusy) this.#work().catch((error: unknown) => this.#crash(error));
      else if (this.#reader.waitingBytes > AHEAD_BYTES_MAX) socket.pause();
    });
    socket.on("error", () => socket.destroy());
    socket.once("close", () => this.#end());
  }

  /** Closes once the call that is running has been answered. */
  drain(): void {
    this.#isDraining = true;
    if (!this.#isBusy) this.#close();
  }

  async #work(): Promise<void> {
    this.#isBusy = true;
    for (let arrival = this.#reader.next(); arrival; arrival = this.#reader.next()) {
      this.#setDeadline(false);
      const reply = await this.#answer(arrival);
      if (arrival.kind === "frame") this.#share.add(-arrival.chargedBytes);
      if (reply && !this.#hasEnded && !this.#socket.write(reply))
        await this.#untilRead(this.#socket.writableLength);
      if (this.#hasEnded || this.#isDraining || (arrival.kind === "refused" && arrival.isFatal))
        return this.#close();
    }
    this.#isBusy = false;
    this.#setDeadline(this.#reader.isWithinFrame);
    if (this.#socket.isPaused()) this.#socket.resume();
  }

  /** Undefined if the connection has failed instead. */
  #answer(arrival: Arrival): Buffer | undefined | Promise<Buffer> {
    if (arrival.kind === "fault") return this.#fail(arrival.type, arrival.fault);
    const { frame } = arrival;
    const type = typeOf(frame);
    if (type === FrameType.connect) return this.#connect(frame);
    if (type === FrameType.disconnect) {
      this.#endUser();
      return newFrame(type + REPLY, this.#id, DISCONNECT_BYTES);
    }
    const data = new DataFrame(frame, this.#littleEndian);
    const { database } = this.#surroundings;
    if (data.type === DataType.nodeList) {
      const scheme = this.#socket instanceof TLSSocket ? "adatcps" : "adatcp";
      const address = formatAddress({
        host: this.#socket.localAddress ?? "",
        port: this.#socket.localPort ?? 0,
      });
      return data.nodeList(this.#id, `${database || 1}(${scheme}://${address})`);
    }
    if (data.type !== DataType.call)
      return this.#fail(type, data.type === undefined ? Fault.magic : Fault.type);
    if (frame.length < ABDS_START) return this.#fail(type, Fault.length);
    if (arrival.kind === "refused") return data.refusal(this.#id, arrival.failure);
    if (!this.#user || !hasId(frame, this.#id))
      return data.refusal(
        this.#id,
        new ResponseError(Response.connectionLost, "not this connection's ID", { subcode: wrongIdSubcode }),
      );
    return forwardCall(this.#user, database || data.database || 1, data, this.#id);
  }

  /** A second connect changes nothing. */
  #connect(frame: Buffer): Buffer | undefined {
    const greeting = readConnect(frame);
    if (!greeting) return this.#fail(FrameType.connect, Fault.architecture);
    if (!this.#user) {
      this.#user = this.#surroundings.newUser();
      this.#user.link.names = greeting.names;
      this.#littleEndian = greeting.littleEndian;
    }
    return connectReply(frame, this.#id, this.#surroundings.database || 1);
  }

  async #untilRead(bytes: number): Promise<void> {
    // The call has run, so it cannot be refused any more.
    if (!this.#share.take(bytes)) return this.#close();
    this.#setDeadline(true);
    await new Promise<void>((resolve) => {
      const done = (): void => {
        this.#socket.off("drain", done).off("close", done);
        resolve();
      };
      this.#socket.on("drain", done).on("close", done);
    });
    this.#setDeadline(false);
    this.#share.add(-bytes);
  }

  /** One that runs already is left to, so a frame cannot be spun out byte by byte. */
  #setDeadline(isDue: boolean): void {
    if (isDue)
      this.#deadline ??= setTimeout(
        () => this.#fail(FrameType.data, Fault.stalled),
        this.#surroundings.frameMs,
      );
    else if (this.#deadline) {
      clearTimeout(this.#deadline);
      this.#deadline = undefined;
    }
  }

  #fail(requestType: number, fault: Fault): undefined {
    if (this.#hasEnded) return;
    countFault(fault);
    this.#surroundings.log.debug(
      { fault, peer: this.#socket.remoteAddress },
      "a connection is closed for a fault",
    );
    this.#socket.write(errorFrame(requestType, this.#id, fault));
    this.#close();
  }

  #crash(error: unknown): void {
    this.#surroundings.log.error({ err: error }, "a connection failed");
    this.#close();
  }

  /** By a reset, since a client that is within a call takes an orderly close for silence. */
  #close(): void {
    if (this.#hasEnded) return;
    this.#end();
    const socket = this.#socket;
    setTimeout(
      () => (socket instanceof TLSSocket || socket.destroyed ? socket.destroy() : socket.resetAndDestroy()),
      LINGER_MS,
    );
  }

  #end(): void {
    this.#hasEnded = true;
    this.#setDeadline(false);
    this.#reader.close();
    this.#endUser();
  }

  /** Backs out, and frees the holds. */
  #endUser(): void {
    this.#user?.end();
    this.#user = undefined;
  }
}
