// What ADACDC and ADASEL put before the data.
import type { ByteString, CodePage } from "@inverta/encoding";
import * as cdco from "./adacdc-record.ts";
import * as adasel from "./adasel-record.ts";
import type { Measure } from "./frame-reader.ts";
import { unsignedAt, wordBytes } from "./framing.ts";
import { byteCount, hexOf, RecordFault } from "./record-fault.ts";
import { microsOfStoreClock } from "./store-clock.ts";

export const headedFormats = ["adacdc", "adasel-extended", "adasel-loginfo", "adasel"] as const;
export type HeadedFormat = (typeof headedFormats)[number];
export type InputFormat = HeadedFormat | "unload" | "unload-isn" | "compressed";

export interface RecordHeader {
  readonly kind: cdco.CdcoChange | adasel.AdaselHeader["image"];
  /** 0 where the format has none; likewise the ISN and the time. */
  readonly database: number;
  readonly file: number;
  readonly isn: number;
  readonly timeMicros: number;
  /** Not yet decoded. */
  readonly userId: ByteString;
  readonly backout: boolean;
  /** The same in both images of an update: the user, the transaction and the back-out flag, as far as they are known. */
  readonly pairKey: ByteString;
  /** Who compressed the data, if it is. Our own extracts leave most of the communication ID zero. */
  readonly compressed: "adabas" | "adabas-or-inverta" | undefined;
  readonly dataOffset: number;
  /** Of the whole record, as the header has it. */
  readonly length: number;
}

export interface HeaderReader {
  /** With which a record can begin. */
  readonly marks: readonly ByteString[];
  readonly measure: Measure;
  /** Throws a RecordFault for a record that cannot be identified. One that is shorter than its `length` passes. */
  read(record: ByteString): RecordHeader;
}

const spannedMarks = ["CDCH", "CDCN", "SELH", "SELC", "ADAH", "ADAC"];

/** The name of the spanned-record header with which the bytes begin, if they do. */
export function spannedMarkAt(bytes: ByteString, start: number, page: CodePage): string | undefined {
  return spannedMarks.find((mark) => bytes.startsWith(page.encode(mark), start));
}

export function spannedFault(mark: string): RecordFault {
  const parameter = mark.startsWith("ADA") ? "HEADER=YES" : "SPANREC";
  return new RecordFault(`it has the ${mark} header of spanned records, which are not supported`, {
    likely: `the utility ran with ${parameter}; run it without`,
  });
}

export function headerReader(format: HeadedFormat, page: CodePage): HeaderReader {
  if (format === "adacdc") return cdcoReader(page);
  return adaselReader(
    format === "adasel" ? "plain" : format === "adasel-loginfo" ? "loginfo" : "extended",
    page,
  );
}

// The documented offsets count the record word, which a record here does not have.
function numberAt(record: ByteString, offset: number, length: number): number {
  return unsignedAt(record, offset - wordBytes, length);
}

function bytesAt(record: ByteString, offset: number, length: number): ByteString {
  return record.slice(offset - wordBytes, offset - wordBytes + length);
}

function timeAt(record: ByteString, offset: number): number {
  const word = numberAt(record, offset, 4);
  return word === 0 ? 0 : microsOfStoreClock(word);
}

function wrongMark(bytes: ByteString, start: number, page: CodePage, expected: string): RecordFault {
  const spanned = spannedMarkAt(bytes, start, page);
  return spanned
    ? spannedFault(spanned)
    : new RecordFault(`it begins with ${hexOf(bytes.slice(start, start + 4))}, not with ${expected}`);
}

function checkSize(record: ByteString, headerBytes: number, length: number): void {
  if (record.length < headerBytes)
    throw new RecordFault(`it has ${byteCount(record.length)}, and its header alone needs ${headerBytes}`);
  if (record.length > length)
    throw new RecordFault(`it has ${byteCount(record.length)}, and its header says ${length}`);
}

function checkIsn(isn: number, offset: number): void {
  if (isn === 0) throw new RecordFault("its ISN is 0", { offset: offset - wordBytes });
}

function compressorOf(record: ByteString): RecordHeader["compressed"] {
  const { communicationId, userId } = cdco.offsets;
  return /^\0+$/.test(bytesAt(record, communicationId, userId - communicationId))
    ? "adabas-or-inverta"
    : "adabas";
}

function cdcoReader(page: CodePage): HeaderReader {
  const { offsets, cdcoHeaderBytes } = cdco;
  const mark = page.encode("CDCO");
  const changes = new Map<number, cdco.CdcoChange>(
    Object.entries(cdco.changeIndicators).map(([change, indicator]) => [
      indicator,
      change as cdco.CdcoChange,
    ]),
  );
  const measure: Measure = (bytes, start) => {
    if (start + mark.length <= bytes.length && !bytes.startsWith(mark, start))
      throw wrongMark(bytes, start, page, "CDCO");
    if (start + cdcoHeaderBytes > bytes.length) return undefined;
    return cdcoHeaderBytes + numberAt(bytes, start + offsets.dataLength, 4);
  };
  const read = (record: ByteString): RecordHeader => {
    const length = measure(record, 0) ?? 0;
    checkSize(record, cdcoHeaderBytes, length);
    const indicator = numberAt(record, offsets.change, 1);
    const kind = changes.get(indicator);
    if (!kind) {
      throw new RecordFault(`${hexOf(bytesAt(record, offsets.change, 1))} is no change indicator`, {
        offset: offsets.change - wordBytes,
      });
    }
    const isn = numberAt(record, offsets.isn, 4);
    if (indicator <= cdco.changeIndicators.deleted) checkIsn(isn, offsets.isn);
    return {
      kind,
      database: numberAt(record, offsets.database, 2),
      file: numberAt(record, offsets.file, 2),
      isn,
      timeMicros: timeAt(record, offsets.clock),
      userId: bytesAt(record, offsets.userId, 8),
      backout: false,
      pairKey: "",
      compressed:
        numberAt(record, offsets.flags, 1) & cdco.stillCompressed ? compressorOf(record) : undefined,
      dataOffset: cdcoHeaderBytes,
      length,
    };
  };
  return { marks: [mark], measure, read };
}

function adaselReader(layout: adasel.AdaselLayout, page: CodePage): HeaderReader {
  const { common, extended, lengthBytes, isnBytes } = adasel;
  const kinds = new Map(
    (["BI", "AI", "C5"] as const).map((kind) => [unsignedAt(page.encode(kind), 0, 2), kind]),
  );
  const inner = adasel.innerLengthOffsets[layout];
  const log = layout === "plain" ? undefined : adasel.logInformation[layout];
  const backoutMark = page.encode("B");
  const measure: Measure = (bytes, start) => {
    if (start + wordBytes <= bytes.length && !kinds.has(unsignedAt(bytes, start, 2)))
      throw wrongMark(bytes, start, page, "BI, AI or C5");
    if (start + inner - wordBytes + lengthBytes > bytes.length) return undefined;
    return inner - wordBytes + Math.max(lengthBytes, numberAt(bytes, start + inner, lengthBytes));
  };
  const isBackout = (record: ByteString): boolean => {
    const flag = bytesAt(record, extended.backout, 1);
    if (flag === backoutMark || flag === page.blank || flag === "\0") return flag === backoutMark;
    throw new RecordFault(`${hexOf(flag)} is no back-out indicator`, {
      offset: extended.backout - wordBytes,
    });
  };
  const read = (record: ByteString): RecordHeader => {
    const length = measure(record, 0) ?? 0;
    const kind = kinds.get(numberAt(record, common.image, 2)) ?? "C5";
    const dataOffset = inner - wordBytes + lengthBytes + (kind === "C5" ? 0 : isnBytes);
    checkSize(record, dataOffset, length);
    const isn = kind === "C5" ? 0 : numberAt(record, inner + lengthBytes, isnBytes);
    if (kind !== "C5") checkIsn(isn, inner + lengthBytes);
    const backout = layout === "extended" && isBackout(record);
    // Users without an ETID differ only in their terminals.
    const user = log ? bytesAt(record, log.userId, 8 + log.terminalBytes) : "";
    return {
      kind,
      database: 0,
      file: numberAt(record, common.file, 2),
      isn,
      timeMicros: log ? timeAt(record, log.clock) : 0,
      userId: user.slice(0, 8),
      backout,
      pairKey:
        layout === "extended" ? user + bytesAt(record, extended.transaction, 4) + (backout ? "B" : "") : user,
      compressed: undefined,
      dataOffset,
      length,
    };
  };
  return { marks: [...kinds.values()].map((kind) => page.encode(kind)), measure, read };
}
