// Lays calls out as a program on each kind of machine does. It shares no layout code with the nucleus.
import { ByteOrder, DirectCallService, type DirectReply } from "@inverta/api/call/v1/direct_call";
import { codePage } from "@inverta/encoding";
import { connectTo } from "@inverta/service/client";
import type { TestNucleus } from "../support/index.ts";

export interface Raw
  extends Partial<Record<`${"format" | "record" | "search" | "value" | "isn"}Buffer`, Buffer>> {
  controlBlock: Buffer;
  byteOrder?: ByteOrder;
  describedBuffers?: { description: Buffer; data?: Buffer }[];
}

/** A string is converted to the machine's character set; bytes go as they are. */
export type Data = string | Buffer;

export interface BlockOperands {
  file?: number;
  db?: number;
  cid?: Data;
  isn?: number;
  isl?: number;
  isq?: number;
  options?: string;
  add1?: Data;
  add3?: Data;
  add4?: Data;
}

export interface BufferOperand {
  type: string;
  data?: Data;
  size?: number;
  inline?: boolean;
}

export type AcbOperands = BlockOperands &
  Partial<Record<"fb" | "rb" | "sb" | "vb" | "ib", Data> & Record<"rbl" | "ibl", number>>;

export class Machine {
  readonly ebcdic: boolean;
  readonly littleEndian: boolean;
  readonly name: string;

  constructor(ebcdic: boolean, littleEndian: boolean) {
    this.ebcdic = ebcdic;
    this.littleEndian = littleEndian;
    this.name = `${ebcdic ? "EBCDIC" : "ASCII"}, ${littleEndian ? "little" : "big"}-endian`;
  }

  bytes(...parts: Data[]): Buffer {
    const page = codePage(this.ebcdic ? 37 : 819);
    return Buffer.concat(
      parts.map((part) => (typeof part === "string" ? Buffer.from(page.encode(part), "latin1") : part)),
    );
  }

  text(bytes: Uint8Array): string {
    return codePage(this.ebcdic ? 37 : 819).decode(Buffer.from(bytes).toString("latin1"));
  }

  integers(width: number, ...values: number[]): Buffer {
    const bigEndian = values.map((value) =>
      Buffer.from(
        BigInt(value)
          .toString(16)
          .padStart(2 * width, "0"),
        "hex",
      ),
    );
    return Buffer.concat(bigEndian.map((bytes) => (this.littleEndian ? bytes.reverse() : bytes)));
  }

  integerAt(bytes: Uint8Array, offset: number, width: number): number {
    const field = Buffer.from(bytes.subarray(offset, offset + width));
    return Number.parseInt((this.littleEndian ? field.reverse() : field).toString("hex"), 16);
  }

  acb(command: string, operands: AcbOperands = {}): Raw {
    const { file = 0, db = 0, isn = 0, isl = 0, isq = 0, options = "" } = operands;
    const [fb, rb, sb, vb, ib] = [
      this.bytes(operands.fb ?? ""),
      this.bytes(operands.rb ?? ""),
      this.bytes(operands.sb ?? ""),
      this.bytes(operands.vb ?? ""),
      this.bytes(operands.ib ?? ""),
    ];
    const controlBlock = this.bytes(
      Buffer.of(0x30, 0),
      command,
      this.#padded(operands.cid, 4),
      this.integers(2, file, db),
      this.integers(4, isn, isl, isq),
      this.integers(2, fb.length, operands.rbl ?? rb.length, sb.length, vb.length, operands.ibl ?? ib.length),
      options.padEnd(2),
      this.#padded(operands.add1, 8),
      Buffer.alloc(4),
      this.#padded(operands.add3, 8),
      this.#padded(operands.add4, 8),
      Buffer.alloc(12),
      "USER",
    );
    const byteOrder = this.littleEndian ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    return {
      controlBlock,
      byteOrder,
      formatBuffer: fb,
      recordBuffer: rb,
      searchBuffer: sb,
      valueBuffer: vb,
      isnBuffer: ib,
    };
  }

  acbx(command: string, operands: BlockOperands = {}, buffers: BufferOperand[] = []): Raw {
    const { file = 0, db = 0, isn = 0, isl = 0, isq = 0, options = "" } = operands;
    const controlBlock = this.bytes(
      Buffer.alloc(2),
      "F2",
      this.integers(2, 192),
      command,
      this.integers(2, 0, 148),
      this.#padded(operands.cid, 4),
      this.integers(4, db, file),
      this.integers(8, isn, isl, isq),
      options.padEnd(8),
      this.#padded(operands.add1, 8),
      Buffer.alloc(4),
      this.#padded(operands.add3, 8),
      this.#padded(operands.add4, 8),
      Buffer.alloc(0x98 - 0x54),
      "THE CALLER'S OWN",
      Buffer.alloc(24),
    );
    return { controlBlock, describedBuffers: buffers.map((buffer) => this.abd(buffer)) };
  }

  abd({ type, data: given = "", size, inline = false }: BufferOperand): {
    description: Buffer;
    data: Buffer;
  } {
    const data = this.bytes(given);
    const description = this.bytes(
      this.integers(2, 48),
      `G2${type}\0${inline ? " " : "I"}`,
      Buffer.alloc(9),
      this.integers(8, size ?? data.length, data.length, 0, 0),
    );
    return inline
      ? { description: this.bytes(description, data), data: Buffer.alloc(0) }
      : { description, data };
  }

  /** An ACBX with the buffers that an ACB would have. With option M, the ISN buffer's size is the multifetch buffer's. */
  acbxLike(command: string, operands: AcbOperands = {}): Raw {
    const { fb = "", rb = "", sb = "", vb = "", ib = "", rbl, ibl, options = "" } = operands;
    const last = command.startsWith("L") && options.startsWith("M") ? "M" : "I";
    return this.acbx(command, operands, [
      { type: "F", data: fb },
      { type: "R", data: rb, size: rbl ?? rb.length },
      { type: "S", data: sb },
      { type: "V", data: vb },
      { type: last, data: ib, size: ibl ?? ib.length },
    ]);
  }

  /** An MC whose subcommands each have their own part of each buffer. */
  multiCall(calls: Raw[]): Raw & { partOf(buffer: "rb" | "ib", index: number): number } {
    const laidOut = (prefix: Buffer, lengthOffset: number, partOf: (call: Raw) => Uint8Array | undefined) => {
      const parts = calls.map((call) => {
        const part = Buffer.alloc(this.integerAt(call.controlBlock, lengthOffset, 2));
        part.set(partOf(call) ?? []);
        return part;
      });
      const array = 4 + prefix.length;
      const offsets = parts.map(
        (_, index) => array + 2 * calls.length + Buffer.concat(parts.slice(0, index)).length,
      );
      return {
        offsets,
        bytes: this.bytes(this.integers(2, 0, array), prefix, this.integers(2, ...offsets), ...parts),
      };
    };
    const none = Buffer.alloc(0);
    const rb = laidOut(
      Buffer.concat(calls.map((call) => call.controlBlock)),
      0x1a,
      (call) => call.recordBuffer,
    );
    const ib = laidOut(none, 0x20, (call) => call.isnBuffer);
    const raw = this.acb("MC", {
      isq: calls.length,
      fb: laidOut(none, 0x18, (call) => call.formatBuffer).bytes,
      rb: rb.bytes,
      sb: laidOut(none, 0x1c, (call) => call.searchBuffer).bytes,
      vb: laidOut(none, 0x1e, (call) => call.valueBuffer).bytes,
      ib: ib.bytes,
    });
    return { ...raw, partOf: (buffer, index) => ({ rb, ib })[buffer].offsets[index] ?? 0 };
  }

  /** The fields that both kinds of block have. */
  fieldsOf(block: Buffer) {
    const at =
      block.length === 192
        ? { cid: 0x0c, isn: 0x18, width: 8, add1: 0x38, add2: 0x40 }
        : { cid: 0x04, isn: 0x0c, width: 4, add1: 0x24, add2: 0x2c };
    const [isn, isl, isq] = [0, 1, 2].map((index) =>
      this.integerAt(block, at.isn + index * at.width, at.width),
    );
    return {
      rsp: this.integerAt(block, 0x0a, 2),
      cid: this.integerAt(block, at.cid, 4),
      isn,
      isl,
      isq,
      add1: block.subarray(at.add1, at.add1 + 8),
      add2: block.subarray(at.add2, at.add2 + 4),
      add3And4: this.text(block.subarray(at.add2 + 4, at.add2 + 20)),
    };
  }

  #padded(data: Data | undefined, length: number): Buffer {
    return this.bytes(data ?? "", " ".repeat(length)).subarray(0, length);
  }
}

export const intel = new Machine(false, true);
export const mainframe = new Machine(true, false);
export const machines = [intel, new Machine(false, false), mainframe, new Machine(true, true)];

export type RawSeen = ReturnType<Machine["fieldsOf"]> & {
  block: Buffer;
  rb: Buffer;
  ib: Buffer;
  reply: DirectReply;
};

/** A session of the unary call. `rb` and `ib` of an ACBX are the second and fifth buffers, as in `acbxLike`. */
export function rawSession(nucleus: TestNucleus, machine: Machine): (raw: Raw) => Promise<RawSeen> {
  const service = connectTo(DirectCallService, nucleus.service.callAddress, nucleus.service.token);
  let session = "";
  return async (raw) => {
    const response = await service.call({ session, call: { raw } });
    const { reply } = response;
    if (!reply?.raw) throw new Error("a raw call got no raw reply");
    session = response.session;
    const { controlBlock, recordBuffer, isnBuffer, describedBuffers } = reply.raw;
    const block = Buffer.from(controlBlock);
    const rb = Buffer.from(describedBuffers[1]?.data ?? recordBuffer);
    return {
      ...machine.fieldsOf(block),
      block,
      rb,
      ib: Buffer.from(describedBuffers[4]?.data ?? isnBuffer),
      reply,
    };
  };
}
