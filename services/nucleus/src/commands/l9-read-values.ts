import { Response, ResponseError } from "@inverta/call";
import { asksForMultifetch, Delivery, type ReadEntry } from "@inverta/call-server";
import { type ByteString, toByteString } from "@inverta/encoding";
import type { FormatBuffer } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import type { FileView } from "../calls/file-view.ts";
import { formatsOf } from "../calls/formats.ts";
import { positionOf, searchedSection, turnedRound } from "../calls/read-positions.ts";
import { keepForNextStep, valueCursorAt } from "../calls/sequence-steps.ts";
import { onlyKey, type Section, wholeRange } from "../pool/section.ts";
import { ValueCursor } from "../pool/value-cursor.ts";
import { shownRecords, type Work } from "../search/each-record.ts";
import { nextValue } from "../search/next-value.ts";
import { termEntriesMax } from "../search/search.ts";

/** L9: a descriptor's values, each with the number of records that have it. */
export async function readValues(context: CallContext): Promise<void> {
  const { call, session, result } = context;
  const file = context.file(false);
  const step = call.routing?.step;
  const id = step ? "" : context.requiredCommandId();
  const earlier = step ? undefined : positionOf(context, id, "values")?.cursor;
  const wantsIsns = call.option2 === "I" && context.nucleus.edition === "mainframe";
  const formats = wantsIsns ? [] : formatsOf(context, file, true);
  const delivery = new Delivery(context, asksForMultifetch(context));
  const descending = call.option2 === "D";
  const turns = earlier && (descending || call.option2 === "A") && descending !== earlier.descending;
  let cursor = turns
    ? new ValueCursor(turnedRound(earlier.section), earlier.place, descending)
    : (earlier ?? startCursor(context, file, formats, descending));
  if (step) cursor = valueCursorAt(context, step, cursor);
  const descriptor = file.layout.descriptor(cursor.section.descriptor?.name ?? "");
  if (!descriptor)
    throw new ResponseError(Response.unknownDescriptor, "the descriptor being read no longer exists");

  file.guard?.checkFields([descriptor.name], "read");
  const work = { ios: context, proceed: () => context.proceed() };

  const entries: ReadEntry[] = [];
  const next = async (): Promise<void> => {
    const value = await nextValue(file, cursor, work);
    if (!value) {
      if (delivery.count === 0) session.commandIds.releasePosition(id);
      throw new ResponseError(Response.endOfFile, "there are no more values");
    }
    const values = wantsIsns
      ? [
          await isnsOf(
            context,
            file,
            { descriptor, occurrence: value.occurrence, range: onlyKey(value.key) },
            work,
          ),
        ]
      : formats.map((format) => format.readDescriptorValue(descriptor, value.key, context.encoding));
    delivery.add(values, value.occurrence, value.count);
    cursor.place = value;
    if (step) entries.push({ key: value.key, compressedLength: 0, lowestIsn: value.lowestIsn });
    if (delivery.count > 1) return;
    result.isn = value.occurrence;
    result.isnQuantity = value.count;
    // Under multifetch the ISN lower limit is the caller's cap, which it sends again.
    if (!delivery.multifetch) result.isnLowerLimit = value.lowestIsn;
  };
  const reported = await delivery.fill(next, () => false);
  const position = { kind: "values", file: file.number, cursor } as const;
  if (step) {
    Object.assign(result, { entries, descriptor: descriptor.name });
    keepForNextStep(context, step, position);
  } else if (reported?.response === Response.endOfFile) session.commandIds.releasePosition(id);
  else session.commandIds.keepPosition(id, position);
}

/** Option I: the value's ISNs take its place in the record buffer. */
async function isnsOf(
  context: CallContext,
  file: FileView,
  section: Section,
  work: Work,
): Promise<ByteString> {
  const [{ recordSize }] = context.call.bufferSets;
  const changed = file.members.reduce((sum, { records }) => sum + records.changes.size, 0);
  const entriesMax = file.guard?.hidesRecords ? termEntriesMax : Math.floor(recordSize / 4) + changed;
  const found = await file.lookUp(section, entriesMax, context);
  const isns = found && (await shownRecords(file, found, work));
  if (!isns)
    throw new ResponseError(Response.recordBufferTooShort, "the value's ISNs do not fit the record buffer", {
      buffer: "R",
    });
  const bytes = Buffer.from(isns.buffer, isns.byteOffset, isns.byteLength);
  return toByteString(context.encoding.littleEndian ? bytes : bytes.swap32());
}

function startCursor(
  context: CallContext,
  file: FileView,
  formats: FormatBuffer[],
  descending: boolean,
): ValueCursor {
  const searched = searchedSection(context, file.file, descending);
  const name =
    searched?.descriptor.name || context.call.additions1.slice(0, 2) || formats[0]?.fieldNames[0] || "";
  const descriptor = file.layout.descriptor(name);
  if (!descriptor || descriptor.kind === "phonetic") {
    const message = `L9 needs a descriptor of file ${file.number}, other than a phonetic one, in additions 1 or the search buffer`;
    throw new ResponseError(Response.unknownDescriptor, message, { field: name });
  }
  return new ValueCursor(searched ?? { descriptor, range: wholeRange }, undefined, descending);
}
