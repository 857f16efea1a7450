// The header of every frame, and the frames that carry no call. These are big-endian whatever the client is.
import { create } from "@bufbuild/protobuf";
import { type ClientNames, ClientNamesSchema } from "@inverta/api/call/v1/direct_call";
import { codePage, toByteString } from "@inverta/encoding";

export const HEADER_BYTES = 40;
/** The buffers that a nucleus takes in one call, and their descriptions. */
export const FRAME_BYTES_MAX = 32 * 1024 * 1024 + 16 * 1024;

export const FrameType = { connect: 1, disconnect: 4, data: 7 } as const;
/** Added to a request's type. */
export const [REPLY, ERROR] = [1, 2];

/** The real codes are not published, so these are our own. */
export const Fault = { magic: 1, length: 2, type: 3, architecture: 4, stalled: 5 } as const;
export type Fault = (typeof Fault)[keyof typeof Fault];

export const MAGIC = Buffer.from("ADATCP01");
export const CONNECT_BYTES = 112;
export const DISCONNECT_BYTES = 48;
const DATA_ERROR_BYTES = 64;

export function lengthOf(frame: Buffer): number {
  return frame.readUInt32BE(8);
}

export function typeOf(frame: Buffer): number {
  return frame.readUInt32BE(12);
}

export function hasId(frame: Buffer, id: Buffer): boolean {
  return holds(frame, 16, id);
}

/** For so few bytes, a loop is faster than Buffer's comparison. */
export function holds(frame: Buffer, offset: number, expected: Buffer, length = expected.length): boolean {
  for (let index = 0; index < length; index++) if (frame[offset + index] !== expected[index]) return false;
  return true;
}

/** What follows the header is left for the caller to fill. */
export function newFrame(type: number, id: Buffer, bytes: number, zeroedBytes = bytes): Buffer {
  const frame = Buffer.allocUnsafe(bytes).fill(0, 0, zeroedBytes);
  frame.set(MAGIC);
  frame.writeUInt32BE(bytes, 8);
  frame.writeUInt32BE(type, 12);
  frame.set(id, 16);
  return frame;
}

/** Clients wait for the length that the reply to their request would have had. */
export function errorFrame(requestType: number, id: Buffer, fault: Fault): Buffer {
  const frame =
    requestType === FrameType.connect
      ? newFrame(FrameType.connect + ERROR, id, CONNECT_BYTES)
      : requestType === FrameType.disconnect
        ? newFrame(FrameType.disconnect + ERROR, id, DISCONNECT_BYTES)
        : newFrame(FrameType.data + ERROR, id, DATA_ERROR_BYTES);
  frame.writeUInt32BE(fault, 32);
  return frame;
}

export interface Greeting {
  littleEndian: boolean;
  names: ClientNames;
}

/** Undefined for a byte order, character set or float format that is not served. */
export function readConnect(frame: Buffer): Greeting | undefined {
  const [order, characters, floats] = frame.subarray(104, 107);
  if ((order !== 1 && order !== 2) || (characters !== 1 && characters !== 2)) return undefined;
  // A mainframe's calls have IBM floats, whatever it says.
  if (floats !== 1 && !(order === 1 && characters === 2)) return undefined;
  const name = (offset: number): string =>
    codePage(characters === 2 ? 37 : 819)
      .decode(toByteString(frame.subarray(offset, offset + 8)))
      .replace(/\p{Cc}/gu, " ")
      .trim();
  const names = {
    job: "ADATCP",
    kind: "ADATCP",
    user: name(72),
    host: name(80),
    processId: frame.readUInt32BE(88),
  };
  return { littleEndian: order === 2, names: create(ClientNamesSchema, names) };
}

/** It repeats the client's architecture, which is the one that the connection will use. */
export function connectReply(request: Buffer, id: Buffer, database: number): Buffer {
  const frame = newFrame(FrameType.connect + REPLY, id, CONNECT_BYTES);
  request.copy(frame, 72, 72, CONNECT_BYTES);
  // A single database, and no cluster.
  frame.write("C", 36);
  frame.write("INVERTA".padEnd(16) + `DATABASE-${database}`.padEnd(16), 40, "latin1");
  frame.writeUInt32BE(database, 92);
  return frame;
}
