// A client written from the protocol's description. It shares no code with the gateway.
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { type ConnectionOptions, connect as connectTls } from "node:tls";
import {
  type BlockOperands,
  type BufferOperand,
  intel,
  type Machine,
  type Raw,
} from "../compat/raw-caller.ts";
import { track } from "../support/resources.ts";

export type Answer = ReturnType<Machine["fieldsOf"]> & {
  frame: Buffer;
  acbx: Buffer;
  subcode: number;
  abds: Buffer[];
  /** What each ABD's buffer received. */
  buffers: Buffer[];
  /** The first buffer of a type. */
  of(type: string): Buffer;
  rb: string;
  /** Length, response, ISN and ISN quantity of each multifetch entry. */
  entries: number[][];
};

export class AdatcpClient {
  readonly socket: Socket;
  readonly machine: Machine;
  /** Resolves with the error's code, or "" after an orderly close. */
  readonly closed: Promise<string>;
  id: Buffer = Buffer.alloc(16);
  #arrived = Buffer.alloc(0);
  #wake = (): void => {};

  /** Without a connect frame. */
  static async dial(address: string, machine = intel, tls?: ConnectionOptions): Promise<AdatcpClient> {
    const [host = "", port] = address.split(":");
    const socket = tls
      ? connectTls({ host, port: Number(port), ...tls })
      : connect({ host, port: Number(port), noDelay: true });
    const client = new AdatcpClient(socket, machine);
    track({ stop: async () => void socket.destroy() });
    await once(socket, tls ? "secureConnect" : "connect");
    return client;
  }

  static async open(address: string, machine = intel, tls?: ConnectionOptions): Promise<AdatcpClient> {
    const client = await AdatcpClient.dial(address, machine, tls);
    client.id = (await client.exchange(client.connectFrame())).subarray(16, 32);
    return client;
  }

  private constructor(socket: Socket, machine: Machine) {
    this.socket = socket;
    this.machine = machine;
    let code = "";
    socket.on("error", (error: NodeJS.ErrnoException) => {
      code = error.code ?? "error";
    });
    socket.on("data", (piece: Buffer) => {
      this.#arrived = Buffer.concat([this.#arrived, piece]);
      this.#wake();
    });
    this.closed = new Promise((resolve) => socket.once("close", () => resolve(code)));
    socket.once("close", () => this.#wake());
  }

  frame(type: number, ...body: Buffer[]): Buffer {
    const frame = Buffer.concat([
      Buffer.from("ADATCP01"),
      Buffer.alloc(8),
      this.id,
      Buffer.alloc(8),
      ...body,
    ]);
    frame.writeUInt32BE(frame.length, 8);
    frame.writeUInt32BE(type, 12);
    return frame;
  }

  connectFrame(user = "", node = ""): Buffer {
    const body = Buffer.alloc(72);
    if (user) this.machine.bytes(user.padEnd(8), node.padEnd(8)).copy(body, 32);
    body.set([this.machine.littleEndian ? 2 : 1, this.machine.ebcdic ? 2 : 1, 1], 64);
    return this.frame(1, body);
  }

  dataFrame({ controlBlock, describedBuffers = [] }: Raw): Buffer {
    const body = Buffer.concat([
      controlBlock,
      ...describedBuffers.map(({ description }) => description),
      ...describedBuffers.flatMap(({ data }) => data ?? []),
    ]);
    return this.frame(
      7,
      Buffer.from("DATA0001"),
      this.machine.integers(4, body.length + 24, 1, describedBuffers.length, 0),
      body,
    );
  }

  callFrame(command: string, operands?: BlockOperands, buffers?: BufferOperand[]): Buffer {
    return this.dataFrame(this.machine.acbx(command, operands, buffers));
  }

  /** The next frame. Rejects if the socket closes first. */
  async receive(): Promise<Buffer> {
    while (this.#arrived.length < 12 || this.#arrived.length < this.#arrived.readUInt32BE(8)) {
      if (this.socket.destroyed) throw new Error("the connection was closed");
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    const frame = this.#arrived.subarray(0, this.#arrived.readUInt32BE(8));
    this.#arrived = this.#arrived.subarray(frame.length);
    return frame;
  }

  exchange(frame: Buffer): Promise<Buffer> {
    this.socket.write(frame);
    return this.receive();
  }

  async call(command: string, operands?: BlockOperands, buffers?: BufferOperand[]): Promise<Answer> {
    return this.read(await this.exchange(this.callFrame(command, operands, buffers)));
  }

  read(frame: Buffer): Answer {
    const { machine } = this;
    if (frame.readUInt32BE(12) !== 8)
      throw new Error(`a frame of type ${frame.readUInt32BE(12)} came in place of a reply`);
    const acbx = frame.subarray(64, 256);
    const abds = Array.from({ length: machine.integerAt(frame, 56, 4) }, (_, index) =>
      frame.subarray(256 + 48 * index, 304 + 48 * index),
    );
    let at = 256 + 48 * abds.length;
    const buffers = abds.map((abd) => {
      const start = at;
      at += machine.integerAt(abd, 32, 8);
      return frame.subarray(start, at);
    });
    if (at !== frame.length || machine.integerAt(frame, 48, 4) !== at - 40)
      throw new Error("the reply's lengths do not add up");
    const of = (type: string): Buffer =>
      buffers[abds.findIndex((abd) => machine.text(abd.subarray(4, 5)) === type)] ?? Buffer.alloc(0);
    const multifetch = of("M");
    const entries = Array.from({ length: Math.floor(multifetch.length / 16) }, (_, entry) =>
      [4, 8, 12, 16].map((offset) => machine.integerAt(multifetch, 16 * entry + offset, 4)),
    );
    return {
      ...machine.fieldsOf(acbx),
      frame,
      acbx,
      subcode: machine.integerAt(acbx, 114, 2),
      abds,
      buffers,
      of,
      rb: machine.text(of("R")),
      entries,
    };
  }
}
