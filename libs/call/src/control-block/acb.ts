// The classic control block.
import type { DataEncoding } from "@inverta/encoding";
import { type Edition, Response, ResponseError } from "../response.ts";
import { BlockView } from "./block-view.ts";
import {
  type BlockInput,
  type BlockOutput,
  errorName,
  type Parties,
  readCommon,
  wipeSecrets,
  writeCommon,
} from "./fields.ts";

export const acbBytes = 80;

/** In the order of their lengths in the block. */
export const acbBufferLetters = ["F", "R", "S", "V", "I"] as const;
export type AcbBuffers<Value> = Record<(typeof acbBufferLetters)[number], Value>;

export interface Acb {
  input: BlockInput;
  lengths: AcbBuffers<number>;
}

const layout = {
  callType: [0x00, 1],
  command: [0x02, 2],
  commandId: [0x04, 4],
  file: [0x08, 2],
  response: [0x0a, 2],
  isn: [0x0c, 4],
  isnLowerLimit: [0x10, 4],
  isnQuantity: [0x14, 4],
  options: [0x22, 2],
  additions1: [0x24, 8],
  additions2Left: [0x2c, 2],
  additions2Right: [0x2e, 2],
  additions3: [0x30, 8],
  additions4: [0x38, 8],
  additions5: [0x40, 8],
  commandTime: [0x48, 4],
  userArea: [0x4c, 4],
} as const;

const lengthsOffset = 0x18;
const commandTimeUnitMicros = 16;
/** With this call type the file number has two bytes, and the response field brings the database. */
const wideAddressing = 0x30;

/** Throws response 22 for a block of another length. */
export function readAcb(bytes: Uint8Array, architecture: DataEncoding): Acb {
  if (bytes.length !== acbBytes)
    throw new ResponseError(Response.invalidCommand, `an ACB has ${acbBytes} bytes, not ${bytes.length}`);
  const block = new BlockView(bytes, architecture);
  const address = block.integer(layout.file);
  const input =
    block.integer(layout.callType) === wideAddressing
      ? readCommon(block, layout, block.integer(layout.response), address)
      : readCommon(block, layout, address >> 8, address & 0xff);
  const length = (index: number): number => block.integer([lengthsOffset + 2 * index, 2]);
  return { input, lengths: { F: length(0), R: length(1), S: length(2), V: length(3), I: length(4) } };
}

/** A copy of the caller's block, of any length, with the output filled in. */
export function answerAcb(
  bytes: Uint8Array,
  output: BlockOutput,
  { architecture, edition }: Parties,
): Buffer {
  const block = new BlockView(Buffer.from(bytes), architecture);
  writeCommon(block, layout, output);
  block.setInteger(layout.commandTime, Math.ceil(output.durationMicros / commandTimeUnitMicros));
  if (output.failure) writeFailure(block, output.failure, edition);
  else {
    block.setInteger(layout.additions2Left, output.compressedLength);
    block.setInteger(layout.additions2Right, output.decompressedLength);
  }
  return block.bytes;
}

/** For a block that goes back unanswered. It is changed in place. */
export function wipeAcbSecrets(bytes: Uint8Array, architecture: DataEncoding): void {
  wipeSecrets(new BlockView(bytes, architecture), layout);
}

function writeFailure(block: BlockView, failure: ResponseError, edition: Edition): void {
  const { response, subcode, buffer, offset } = failure;
  if (response === Response.subcommandFailed) {
    block.setInteger(layout.additions2Left, subcode);
    block.setInteger(layout.additions2Right, offset ?? 0);
  } else if (edition === "mainframe") {
    block.setInteger(layout.additions2Left, 0);
    block.setInteger(layout.additions2Right, subcode);
  } else {
    block.setInteger(layout.additions2Left, buffer === "F" || buffer === "S" ? (offset ?? subcode) : subcode);
    block.setText(layout.additions2Right, errorName(failure, edition), "\0");
  }
}
