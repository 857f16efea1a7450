// The buffer description that goes with an ACBX.
import type { DataEncoding } from "@inverta/encoding";
import { type BufferLetter, Response, ResponseError } from "../response.ts";
import { BlockView } from "./block-view.ts";

export const abdBytes = 48;

export interface Abd {
  /** P (performance) and U (user) buffers mean nothing to a nucleus. */
  type: BufferLetter | "P" | "U";
  /** The data follows the description, rather than lying at its address. */
  inline: boolean;
  size: number;
  sent: number;
}

const layout = {
  length: [0x00, 2],
  version: [0x02, 2],
  type: [0x04, 1],
  location: [0x06, 1],
  size: [0x10, 8],
  sent: [0x18, 8],
  received: [0x20, 8],
} as const;

const subcodes = { location: 0, type: 9, version: 11, length: 20 };
const lengthSubcodes: Readonly<Record<BufferLetter, number>> = { F: 1, R: 2, S: 3, V: 4, I: 5, M: 8 };

/** Reads the description at the start of `bytes`, the `number`-th of its call. Throws response 253. */
export function readAbd(bytes: Uint8Array, architecture: DataEncoding, number: number): Abd {
  const block = new BlockView(bytes, architecture);
  if (bytes.length < abdBytes || block.integer(layout.length) !== abdBytes)
    throw invalid(number, "length", String(abdBytes));
  if (block.text(layout.version) !== "G2") throw invalid(number, "version", "G2");
  const type = block.text(layout.type);
  if (!"FRMSVIPU".includes(type)) throw invalid(number, "type", "F, R, M, S, V, I, P or U");
  const location = block.text(layout.location);
  if (!" \0ID".includes(location)) throw invalid(number, "location", "blank, zero, I or D");
  return {
    type: type as Abd["type"],
    inline: location === " " || location === "\0",
    size: block.integer(layout.size),
    sent: block.integer(layout.sent),
  };
}

function invalid(number: number, part: keyof typeof subcodes, rule: string): ResponseError {
  return new ResponseError(
    Response.invalidBufferDescription,
    `the ${part} of ABD ${number} must be ${rule}`,
    {
      subcode: subcodes[part],
    },
  );
}

/** A copy of the description at the start of `bytes`, however short, with the bytes received filled in. */
export function answerAbd(bytes: Uint8Array, received: number, architecture: DataEncoding): Buffer {
  const block = new BlockView(
    Buffer.from(bytes.length > abdBytes ? bytes.subarray(0, abdBytes) : bytes),
    architecture,
  );
  block.setInteger(layout.received, received);
  return block.bytes;
}

/** Response 146 for the `bufferNumber`-th buffer of its kind. */
export function badBufferLength(buffer: BufferLetter, bufferNumber: number, message: string): ResponseError {
  const failure = new ResponseError(Response.invalidBufferLength, message, {
    subcode: lengthSubcodes[buffer],
    buffer,
  });
  failure.bufferNumber = bufferNumber;
  return failure;
}
