// The extended control block.
import type { DataEncoding } from "@inverta/encoding";
import { Response, ResponseError } from "../response.ts";
import { BlockView } from "./block-view.ts";
import {
  type BlockInput,
  type BlockOutput,
  errorBufferNumber,
  errorName,
  type Parties,
  readCommon,
  writeCommon,
} from "./fields.ts";

export const acbxBytes = 192;

const layout = {
  version: [0x02, 2],
  length: [0x04, 2],
  command: [0x06, 2],
  response: [0x0a, 2],
  commandId: [0x0c, 4],
  database: [0x10, 4],
  file: [0x14, 4],
  isn: [0x18, 8],
  isnLowerLimit: [0x20, 8],
  isnQuantity: [0x28, 8],
  options: [0x30, 8],
  additions1: [0x38, 8],
  additions2Left: [0x40, 2],
  additions2Right: [0x42, 2],
  additions3: [0x44, 8],
  additions4: [0x4c, 8],
  additions5: [0x54, 8],
  errorOffset: [0x68, 8],
  errorField: [0x70, 2],
  subcode: [0x72, 2],
  errorBuffer: [0x74, 1],
  errorBufferNumber: [0x76, 2],
  subcomponentError: [0x78, 8],
  compressedLength: [0x80, 8],
  decompressedLength: [0x88, 8],
  commandTime: [0x90, 8],
  userArea: [0x98, 4],
} as const;

const commandTimeUnitsPerMicro = 4096;

/** Throws response 22 for a block of another version or length. */
export function readAcbx(bytes: Uint8Array, architecture: DataEncoding): BlockInput {
  const block = new BlockView(bytes, architecture);
  if (bytes.length !== acbxBytes) throw malformed(`an ACBX has ${acbxBytes} bytes, not ${bytes.length}`);
  if (block.text(layout.version) !== "F2") throw malformed("the version of an ACBX must be F2");
  if (block.integer(layout.length) !== acbxBytes)
    throw malformed(`the length field of an ACBX must hold ${acbxBytes}`);
  return readCommon(block, layout, block.integer(layout.database), block.integer(layout.file));
}

/** A copy of the caller's block, of any length, with the output filled in. */
export function answerAcbx(
  bytes: Uint8Array,
  output: BlockOutput,
  { architecture, edition }: Parties,
): Buffer {
  const block = new BlockView(Buffer.from(bytes), architecture);
  const { failure } = output;
  writeCommon(block, layout, output);
  // Some clients look for the subcode in additions 2, where the mainframe's ACB has it.
  block.setInteger(layout.additions2Left, 0);
  block.setInteger(layout.additions2Right, failure?.subcode ?? 0);
  block.setInteger(layout.errorOffset, failure?.offset ?? 0);
  block.setText(layout.errorField, errorName(failure, edition), "\0");
  block.setInteger(layout.subcode, failure?.subcode ?? 0);
  block.setText(layout.errorBuffer, failure?.buffer ?? "", "\0");
  block.setInteger(layout.errorBufferNumber, errorBufferNumber(failure));
  block.setInteger(layout.subcomponentError, 0);
  if (!failure || output.decompressedLength > 0) {
    block.setInteger(layout.compressedLength, output.compressedLength);
    block.setInteger(layout.decompressedLength, output.decompressedLength);
  }
  block.setInteger(layout.commandTime, output.durationMicros * commandTimeUnitsPerMicro);
  return block.bytes;
}

function malformed(message: string): ResponseError {
  return new ResponseError(Response.invalidCommand, message);
}
