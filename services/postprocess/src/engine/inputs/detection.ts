// Finds an input's framing by trying each on its first records, and refuses one that another reading fits better.
import { type ByteString, type CodePage, codePage } from "@inverta/encoding";
import type { FileLayout, RecordValues } from "@inverta/record";
import {
  type FrameForm,
  FrameReader,
  type HeadedFormat,
  headedFormats,
  headerReader,
  type InputFraming,
  isOtherFamily,
  type Measure,
  RecordFault,
  spannedFault,
  spannedMarkAt,
} from "@inverta/sequential";
import { binaryAdvice, causeAtStart, lineEnds } from "./causes.ts";
import type { Stretch } from "./input-bytes.ts";
import type { InputOptions } from "./options.ts";
import { RecordDecoder } from "./record-decoder.ts";

export const isnBytes = 4;
const trialRecordsMax = 32;
const textBytesMin = 4;
/** By where the first record begins: at 0, 4 or 8. */
const wordFramings = ["none", "rdw", "blocked"] as const;
/** Blocks first, since a block word passes for a record word. */
const lengthFramings = ["blocked", "rdw", "elength", "ilength", "e4length", "i4length"] as const;

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof RecordFault) return undefined;
    throw error;
  }
}

function firstRecords(
  sample: Stretch,
  form: FrameForm,
  measure: Measure,
): { records: ByteString[]; clean: boolean } {
  const frames = new FrameReader(form, measure);
  const records: ByteString[] = [];
  frames.push(sample.bytes);
  const clean = attempt(() => {
    for (let record = frames.next(); record !== undefined; record = frames.next()) {
      if (records.push(record) === trialRecordsMax) return true;
    }
    if (sample.last) frames.checkEnd();
    return records.length > 0;
  });
  return { records, clean: clean ?? false };
}

/** The first of those with the highest score, unless that is 0. */
function best<Candidate>(
  candidates: readonly Candidate[],
  scoreOf: (candidate: Candidate) => number,
): Candidate | undefined {
  const scores = candidates.map(scoreOf);
  const top = Math.max(...scores);
  return top > 0 ? candidates[scores.indexOf(top)] : undefined;
}

function otherFamily(page: CodePage): CodePage {
  return codePage(page.ebcdic ? 819 : 37);
}

function wrongFamily(page: CodePage, whole: boolean): RecordFault {
  if (!page.ebcdic)
    return new RecordFault("its text is in EBCDIC", {
      likely: `the wrong --code-page ${page.number}; the usual one is 37`,
    });
  const translated = `a transfer in text mode translated it; ${binaryAdvice}`;
  return new RecordFault(`its text is in ASCII, not in the EBCDIC code page ${page.number}`, {
    likely: whole ? `it was written in ASCII, and needs --code-page 819; or ${translated}` : translated,
  });
}

function refuseSpanned({ bytes }: Stretch, page: CodePage): void {
  const mark = [0, 4, 8].map((start) => spannedMarkAt(bytes, start, page)).find(Boolean);
  // An unload's text may begin with any letters, but not go on with a binary length.
  if (mark && bytes.slice(0, 16).includes(`${page.encode(mark)}\0`)) throw spannedFault(mark);
}

export function headedForm(
  sample: Stretch,
  format: HeadedFormat,
  page: CodePage,
  given: InputFraming | undefined,
): FrameForm {
  const readings = [page, otherFamily(page)].flatMap((page) =>
    [format, ...headedFormats].flatMap((format) =>
      wordFramings.map((framing) => ({ page, format, framing })),
    ),
  );
  const found = best(readings, ({ page, format, framing }) => {
    const headers = headerReader(format, page);
    const { records, clean } = firstRecords(sample, { framing, littleEndian: false }, headers.measure);
    const whole = records.filter(
      (record) => attempt(() => headers.read(record).length) === record.length,
    ).length;
    // Without words, only what follows a record confirms its length.
    return framing === "none" && !clean ? whole - 1 : whole;
  });
  const markedIn = (page: CodePage): InputFraming | undefined =>
    wordFramings.find((_, at) =>
      headerReader(format, page).marks.some((mark) => sample.bytes.startsWith(mark, 4 * at)),
    );
  const framing = found?.framing ?? given ?? markedIn(page);
  if (found ? found.page !== page : !markedIn(page) && markedIn(otherFamily(page)))
    throw wrongFamily(page, found !== undefined);
  if (found && found.format !== format) {
    throw new RecordFault(`its records are not those of ${format}`, {
      likely: `it needs --input-format ${found.format}`,
    });
  }
  if (given && framing !== given)
    throw new RecordFault(`its framing is not ${given}`, { likely: `it needs --input-framing ${framing}` });
  if (framing) return { framing, littleEndian: false };
  refuseSpanned(sample, page);
  throw new RecordFault(`it does not begin with a record of ${format}`, {
    likely:
      causeAtStart(sample.bytes) ??
      "the wrong file or --input-format, a lost start, or a transfer in text mode",
  });
}

export function unloadMeasure(decoder: RecordDecoder, dataOffset: number): Measure {
  return (bytes, start) => {
    const end = attemptEnd(decoder, bytes, start, dataOffset);
    if (end === start) throw new RecordFault("the FDT gives the record no bytes");
    return end === undefined ? undefined : end - start;
  };
}

function attemptEnd(
  decoder: RecordDecoder,
  bytes: ByteString,
  start: number,
  dataOffset: number,
): number | undefined {
  try {
    return decoder.endOf(bytes, start + dataOffset);
  } catch (error) {
    if (!(error instanceof RecordFault)) throw error;
    throw new RecordFault(error.message, {
      ...error.details,
      offset: (error.details.offset ?? start) - start,
    });
  }
}

/** An unload has no marks, so only framings that carry lengths are detected, and by how many records fit the FDT. */
export function unloadForm(sample: Stretch, layout: FileLayout, options: InputOptions): FrameForm {
  const { format, framing: given, recordLength } = options;
  const page = layout.storage.codePage;
  const dataOffset = format === "unload" ? 0 : isnBytes;
  const compressed = format === "compressed" ? "adabas" : undefined;
  const formOf = (framing: InputFraming): FrameForm => {
    const openSystems = !page.ebcdic && !["rdw", "blocked", "none", "fixed"].includes(framing);
    return { framing, recordLength, littleEndian: options.littleEndian ?? openSystems };
  };
  const trial = (framing: InputFraming, offset = dataOffset): { fitting: RecordValues[]; clean: boolean } => {
    const form = formOf(framing);
    const decoder = new RecordDecoder(layout, options, form.littleEndian);
    const { records, clean } = firstRecords(sample, form, unloadMeasure(decoder, offset));
    const values = records.map((record) =>
      attempt(() => decoder.values(record, { dataOffset: offset, compressed })),
    );
    return { fitting: values.filter((record) => record !== undefined), clean };
  };
  refuseSpanned(sample, page);
  const fitting = best(
    compressed ? (["ilength"] as const) : lengthFramings,
    (framing) => trial(framing).fitting.length,
  );
  // As Windows saves lines. The carriage return would otherwise pass for the last byte of a record that lacks one.
  const named = given === "lf" && trial("crlf").clean ? "crlf" : given;
  const foreign = causeAtStart(sample.bytes);
  if (foreign && (named === "lf" || named === "crlf"))
    throw new RecordFault("it does not begin with a record", { likely: foreign });
  const framing = named ?? fitting ?? lengthFramings.find((framing) => trial(framing).clean);
  if (!framing) {
    throw new RecordFault("it has neither record words nor length prefixes", {
      likely:
        foreign ??
        "it needs --record-length, or --input-framing none, lf or crlf; or the wrong --code-page or --byte-order, or a transfer in text mode",
    });
  }
  const own = trial(framing).fitting;
  if (
    fitting &&
    fitting !== framing &&
    trial(fitting).clean &&
    (own.length === 0 || framing === "none" || framing === "fixed")
  ) {
    throw new RecordFault(`its framing is not ${framing}`, { likely: `it needs --input-framing ${fitting}` });
  }
  if (own.length === 0 && !compressed && trial(framing, isnBytes - dataOffset).fitting.length > 0) {
    throw new RecordFault(
      `its records are ${isnBytes} bytes ${dataOffset ? "shorter" : "longer"} than the FDT has them`,
      {
        likely: `it needs --input-format ${dataOffset ? "unload" : "unload-isn"}; or a wrong FDT`,
      },
    );
  }
  if (isOtherFamily(layout, own, textBytesMin)) throw wrongFamily(page, true);
  const form = formOf(framing);
  const measure = unloadMeasure(new RecordDecoder(layout, options, form.littleEndian), dataOffset);
  if (framing === "none" || framing === "fixed")
    refuseLines(sample, recordLength ? () => recordLength : measure);
  return form;
}

/** Line ends between records of text alone would shift their fields unnoticed. */
function refuseLines({ bytes }: Stretch, measure: Measure): void {
  const followsEveryRecord = (end: ByteString): boolean => {
    for (let start = 0, count = 0; count < trialRecordsMax && start < bytes.length; count++) {
      const length = attempt(() => measure(bytes, start));
      if (length === undefined || !bytes.startsWith(end, start + length)) return false;
      start += length + end.length;
    }
    return true;
  };
  if (!lineEnds.some(followsEveryRecord)) return;
  throw new RecordFault("a line end follows each record", {
    likely: `an open-systems text file, which needs --input-framing lf or crlf; or a transfer in text mode: ${binaryAdvice}`,
  });
}
