import { Response, ResponseError } from "@inverta/call";
import type { FormatBuffer } from "@inverta/record";
import type { OpenFile } from "../files/open-file.ts";
import { wholeRange } from "../pool/section.ts";
import { ValueCursor } from "../pool/value-cursor.ts";
import type { CallContext } from "./call-context.ts";
import { asksForMultifetch, Delivery } from "./delivery.ts";
import { formatsOf } from "./formats.ts";
import { positionOf, searchedSection, turnedRound } from "./read-positions.ts";

/** L9: a descriptor's values, each with the number of records that have it. */
export async function readValues(context: CallContext): Promise<void> {
  const { call, session, result } = context;
  const file = context.file(false);
  const id = context.requiredCommandId();
  const earlier = positionOf(context, id, "values")?.cursor;
  const formats = formatsOf(context, file, true);
  const delivery = new Delivery(context, asksForMultifetch(context));
  const descending = call.option2 === "D";
  const turns = earlier && call.option2 !== "" && descending !== earlier.descending;
  const cursor = turns
    ? new ValueCursor(turnedRound(earlier.section), earlier.place, descending)
    : (earlier ?? startCursor(context, file, formats, descending));
  const descriptor = file.layout.descriptor(cursor.section.descriptor?.name ?? "");
  if (!descriptor)
    throw new ResponseError(Response.unknownDescriptor, "the descriptor being read no longer exists");

  const next = async (): Promise<void> => {
    const value = await cursor.peek(file.records, context);
    if (!value) {
      if (delivery.count === 0) session.commandIds.releasePosition(id);
      throw new ResponseError(Response.endOfFile, "there are no more values");
    }
    const values = formats.map((format) =>
      format.readDescriptorValue(descriptor, value.key, context.encoding),
    );
    delivery.add(values, value.occurrence, value.count);
    cursor.place = value;
    if (delivery.count > 1) return;
    result.isn = value.occurrence;
    result.isnQuantity = value.count;
    // Under multifetch the ISN lower limit is the caller's cap, which it sends again.
    if (!delivery.multifetch) result.isnLowerLimit = value.lowestIsn;
  };
  const reported = await delivery.fill(next, () => false);
  if (reported?.response === Response.endOfFile) session.commandIds.releasePosition(id);
  else session.commandIds.keepPosition(id, { kind: "values", file: file.number, cursor });
}

function startCursor(
  context: CallContext,
  file: OpenFile,
  formats: FormatBuffer[],
  descending: boolean,
): ValueCursor {
  const searched = searchedSection(context, file, descending);
  const name =
    searched?.descriptor.name || context.call.additions1.slice(0, 2) || formats[0]?.fieldNames[0] || "";
  const descriptor = file.layout.descriptor(name);
  if (!descriptor || descriptor.kind === "phonetic") {
    const message = `L9 needs a descriptor of file ${file.number}, other than a phonetic one, in additions 1 or the search buffer`;
    throw new ResponseError(Response.unknownDescriptor, message, { field: name });
  }
  return new ValueCursor(searched ?? { descriptor, range: wholeRange }, undefined, descending);
}
