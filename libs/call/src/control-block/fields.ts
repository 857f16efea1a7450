// What the ACB and the ACBX have in common.
import type { ByteString, DataEncoding } from "@inverta/encoding";
import { type Edition, Response, type ResponseError } from "../response.ts";
import type { BlockView, Place } from "./block-view.ts";

/** A control block's input. Text is in Latin-1, with its padding. */
export interface BlockInput {
  command: string;
  database: number;
  file: number;
  commandId: ByteString;
  isn: number;
  isnLowerLimit: number;
  isnQuantity: number;
  options: string;
  additions1: ByteString;
  /** The first two bytes of additions 1, as an integer. */
  coupledFile: number;
  additions3: ByteString;
  additions4: ByteString;
  additions5: ByteString;
  /** Its first four bytes. */
  userArea: ByteString;
}

/** What a call leaves in its control block. An operand that is left out keeps the caller's value. */
export interface BlockOutput {
  /** A generated command ID or a sequence number, as four little-endian bytes. */
  commandId?: ByteString | undefined;
  isn?: number | undefined;
  isnLowerLimit?: number | undefined;
  isnQuantity?: number | undefined;
  additions1?: ByteString | undefined;
  compressedLength: number;
  decompressedLength: number;
  durationMicros: number;
  failure: ResponseError | undefined;
}

/** The caller that a reply is laid out for, and the edition that answers. */
export interface Parties {
  architecture: DataEncoding;
  edition: Edition;
}

export type CommonLayout = Readonly<
  Record<Exclude<keyof BlockInput, "database" | "coupledFile"> | "response", Place>
>;

export function readCommon(
  block: BlockView,
  layout: CommonLayout,
  database: number,
  file: number,
): BlockInput {
  return {
    command: block.text(layout.command),
    database,
    file,
    commandId: block.text(layout.commandId),
    isn: block.integer(layout.isn),
    isnLowerLimit: block.integer(layout.isnLowerLimit),
    isnQuantity: block.integer(layout.isnQuantity),
    options: block.text(layout.options),
    additions1: block.text(layout.additions1),
    coupledFile: block.integer([layout.additions1[0], 2]),
    additions3: block.text(layout.additions3),
    additions4: block.text(layout.additions4),
    additions5: block.text(layout.additions5),
    userArea: block.text(layout.userArea),
  };
}

export function writeCommon(block: BlockView, layout: CommonLayout, output: BlockOutput): void {
  block.setInteger(layout.response, output.failure?.response ?? Response.ok);
  block.setWord(layout.commandId, output.commandId);
  block.setInteger(layout.isn, output.isn);
  block.setInteger(layout.isnLowerLimit, output.isnLowerLimit);
  block.setInteger(layout.isnQuantity, output.isnQuantity);
  block.setText(layout.additions1, output.additions1);
  wipeSecrets(block, layout);
}

/** The password and the cipher code never travel back. */
export function wipeSecrets(block: BlockView, layout: CommonLayout): void {
  block.setText(layout.additions3, "");
  block.setText(layout.additions4, "");
}

/** By response 9's subcode. */
const backoutLetters = ["TT", "TN", "ST", "LP", "AR", "SE", "DL", "", "OP", "OR"];

/** The field at fault, in whose place the open edition names the cause of a backout. */
export function errorName(failure: ResponseError | undefined, edition: Edition): string {
  if (failure?.response === Response.backedOut && edition === "open")
    return backoutLetters[failure.subcode] ?? "";
  return failure?.field ?? "";
}

/** Which buffer of its kind is at fault, from 1; 0 if none is. */
export function errorBufferNumber(failure: ResponseError | undefined): number {
  return failure?.buffer ? (failure.bufferNumber ?? 1) : 0;
}
