// A record of an ADASEL output file, in one of its three layouts.
import type { ByteString, CodePage } from "@inverta/encoding";
import { headerText } from "./data-form.ts";
import { type Framing, recordBytesMax, wordBytes } from "./framing.ts";
import { storeClockOf } from "./store-clock.ts";

export type AdaselLayout = "plain" | "loginfo" | "extended";

export interface AdaselHeader {
  readonly image: "BI" | "AI" | "C5";
  readonly file: number;
  /** C5 data has none, and starts in its place. */
  readonly isn: number;
  readonly userId: string;
  /** Eight characters, of which LOGINFO has the last four. */
  readonly terminalId: string;
  readonly logBlock: number;
  readonly timeMicros: number;
  readonly transaction: number;
}

// As documented, from the start of the record word. The Data Storage RABN, before the log block, stays zero.
export const common = { image: 4, file: 6 } as const;
export const innerLengthOffsets = { plain: 8, loginfo: 32, extended: 64 } as const;
export const logInformation = {
  loginfo: { userId: 8, terminalId: 16, terminalBytes: 4, logBlock: 24, clock: 28 },
  extended: { userId: 8, terminalId: 16, terminalBytes: 8, logBlock: 28, clock: 32 },
} as const;
export const extended = { backout: 36, transaction: 38 } as const;

export const lengthBytes = 2;
export const isnBytes = 4;

/** The most data of an image that the layout's length field and the framing can count. */
export function adaselDataBytesMax(layout: AdaselLayout, framing: Framing): number {
  const innerBytesMax = recordBytesMax[framing] + wordBytes - innerLengthOffsets[layout];
  return Math.min(innerBytesMax, 0xffff) - lengthBytes - isnBytes;
}

export function writeAdaselRecord(
  layout: AdaselLayout,
  header: AdaselHeader,
  data: ByteString,
  page: CodePage,
): Buffer {
  const inner = innerLengthOffsets[layout];
  const dataOffset = inner + lengthBytes + (header.image === "C5" ? 0 : isnBytes);
  const record = Buffer.alloc(dataOffset + data.length);
  record.write(page.encode(header.image), common.image, "latin1");
  record.writeUInt16BE(header.file, common.file);
  if (layout !== "plain") {
    const { userId, terminalId, terminalBytes, logBlock, clock } = logInformation[layout];
    record.write(headerText(page, header.userId, 8), userId, "latin1");
    record.write(headerText(page, header.terminalId, 8).slice(-terminalBytes), terminalId, "latin1");
    record.writeUInt32BE(header.logBlock % 2 ** 32, logBlock);
    record.writeUInt32BE(storeClockOf(header.timeMicros), clock);
  }
  if (layout === "extended") {
    record.write(page.blank, extended.backout, "latin1");
    record.writeUInt32BE(header.transaction, extended.transaction);
  }
  record.writeUInt16BE(record.length - inner, inner);
  if (header.image !== "C5") record.writeUInt32BE(header.isn, inner + lengthBytes);
  record.write(data, dataOffset, "latin1");
  return record.subarray(wordBytes);
}
