// A record of ADACDC's primary output file: the CDCO prefix, then the data.
import type { ByteString, CodePage } from "@inverta/encoding";
import { headerText } from "./data-form.ts";
import { wordBytes } from "./framing.ts";
import { storeClockOf } from "./store-clock.ts";

export const changeIndicators = {
  added: 0x04,
  updated: 0x08,
  deleted: 0x0c,
  fileCreated: 0x10,
  fileUpdated: 0x14,
  fileDeleted: 0x18,
} as const;

export type CdcoChange = keyof typeof changeIndicators;

export interface CdcoHeader {
  readonly database: number;
  readonly file: number;
  readonly isn: number;
  /** The last eight bytes of the communication ID. */
  readonly userId: string;
  readonly change: CdcoChange;
  /** The data could not be decompressed. */
  readonly compressed: boolean;
  /** With `counter`, it sorts into log order. */
  readonly timeMicros: number;
  readonly counter: number;
}

/** As documented, from the start of the record word. */
export const offsets = {
  eyeCatcher: 4,
  database: 8,
  file: 10,
  isn: 12,
  dataLength: 16,
  communicationId: 20,
  userId: 40,
  change: 48,
  flags: 49,
  clock: 52,
  counter: 56,
  data: 68,
} as const;

export const stillCompressed = 0x20;

export const cdcoHeaderBytes = offsets.data - wordBytes;

export function writeCdcoRecord(header: CdcoHeader, data: ByteString, page: CodePage): Buffer {
  const record = Buffer.alloc(offsets.data + data.length);
  record.write(page.encode("CDCO"), offsets.eyeCatcher, "latin1");
  record.writeUInt16BE(header.database, offsets.database);
  record.writeUInt16BE(header.file, offsets.file);
  record.writeUInt32BE(header.isn, offsets.isn);
  record.writeUInt32BE(data.length, offsets.dataLength);
  record.write(headerText(page, header.userId, 8), offsets.userId, "latin1");
  record[offsets.change] = changeIndicators[header.change];
  record[offsets.flags] = header.compressed ? stillCompressed : 0;
  record.writeUInt32BE(storeClockOf(header.timeMicros), offsets.clock);
  record.writeUInt32BE(header.counter % 2 ** 32, offsets.counter);
  record.write(data, offsets.data, "latin1");
  return record.subarray(wordBytes);
}
