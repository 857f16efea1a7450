import { Response, ResponseError } from "@inverta/call";
import { andThen, asksForMultifetch, type SequenceStep } from "@inverta/call-server";
import type { Descriptor } from "@inverta/record";
import { isnMax } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import type { FileView } from "../calls/file-view.ts";
import { positionOf, searchedSection, turnedRound } from "../calls/read-positions.ts";
import { noMoreRecords, RecordReader } from "../calls/record-reader.ts";
import { keepForNextStep, listCursorAt } from "../calls/sequence-steps.ts";
import { ListCursor } from "../pool/list-cursor.ts";
import { edgeOf, wholeRange } from "../pool/section.ts";

/** Follows the descriptor's name in the additions 1 that a reply returns. Blanking it starts the sequence anew. */
const continuationMark = "++++++";

/** L3 and L6. */
export async function readLogical(context: CallContext, holding: boolean): Promise<void> {
  const { call, session, result } = context;
  const file = context.file(holding);
  if (call.routing?.step) return readStep(context, file, holding, call.routing.step);
  const id = context.requiredCommandId();
  const descriptor = orderingDescriptor(context, file);
  const continues = call.additions1.length > 2;
  if (session.commandIds.takeSpent(id) && continues && !session.commandIds.position(id))
    throw noMoreRecords();
  // A sequence that is started anew may be in another file.
  const left = session.commandIds.position(id);
  if (!continues && call.option2 !== "" && left?.kind === "logical" && left.file !== call.file)
    session.commandIds.releasePosition(id);
  const earlier = positionOf(context, id, "logical")?.cursor;
  const reader = new RecordReader(context, file, { holding, multifetch: asksForMultifetch(context) });
  const descending = call.option2 === "D";

  let cursor: ListCursor;
  if (earlier && continues && earlier.section.descriptor?.name === descriptor.name) {
    const turns = call.option2 !== "" && descending !== earlier.descending;
    cursor = turns ? new ListCursor(turnedRound(earlier.section), earlier.place, descending) : earlier;
  } else if (earlier && call.option2 === "") {
    const message =
      "starting an L3 sequence anew needs option 2 A, D or V; to go on, keep additions 1 as returned";
    throw new ResponseError(Response.missingValueOption, message);
  } else {
    cursor = startCursor(context, file, descriptor, reader.delivery.capacity);
  }

  let ended = false;
  await reader.readOn(reader.along(cursor), () => {
    ended = true;
    session.commandIds.releasePosition(id);
  });
  if (!ended) session.commandIds.keepPosition(id, { kind: "logical", file: file.number, cursor });
  result.additions1 = descriptor.name + continuationMark;
}

async function readStep(
  context: CallContext,
  file: FileView,
  holding: boolean,
  step: SequenceStep,
): Promise<void> {
  const descriptor = orderingDescriptor(context, file);
  const reader = new RecordReader(context, file, { holding, multifetch: true });
  const { capacity } = reader.delivery;
  const cursor = listCursorAt(context, step, startCursor(context, file, descriptor, capacity), capacity);
  const next = reader.along(cursor);
  await reader.readOn(() =>
    andThen(next(), (found) => (step.onlyIsn && found?.isn !== step.onlyIsn ? undefined : found)),
  );
  keepForNextStep(context, step, { kind: "logical", file: file.number, cursor });
}

function orderingDescriptor({ call, nucleus }: CallContext, file: FileView): Descriptor {
  const name = call.additions1.slice(0, 2);
  const descriptor = file.layout.descriptor(name);
  if (!descriptor) throw unusable(name, `additions 1 must name a descriptor of file ${file.number}`);
  if (descriptor.kind === "phonetic")
    throw unusable(name, `the phonetic descriptor ${name} has no order to read in`);
  if (descriptor.periodic && nucleus.edition === "mainframe") {
    throw unusable(
      name,
      `the mainframe edition cannot read in the order of ${name}, which is in a periodic group`,
    );
  }
  file.guard?.checkFields([descriptor.name], "read");
  return descriptor;
}

function startCursor(
  context: CallContext,
  file: FileView,
  descriptor: Descriptor,
  expectedRows: number,
): ListCursor {
  const { option2, isn } = context.call;
  const descending = option2 === "D";
  const searched = "ADV".includes(option2 || " ")
    ? searchedSection(context, file.file, descending)
    : undefined;
  if (searched && searched.descriptor !== descriptor) {
    const message = `the search buffer names ${searched.descriptor.name}, but additions 1 names ${descriptor.name}`;
    throw new ResponseError(Response.searchBufferError, message, {
      field: searched.descriptor.name,
      buffer: "S",
    });
  }
  const section = searched ?? { descriptor, range: wholeRange };
  // An ISN skips, within the start value only, the records up to and including it.
  const place =
    searched?.startKey !== undefined && isn > 0
      ? { key: searched.startKey, isn: Math.min(isn, isnMax + 1) }
      : edgeOf(section, descending);
  return new ListCursor(section, place, descending, expectedRows);
}

function unusable(field: string, message: string): ResponseError {
  return new ResponseError(Response.invalidDescriptor, message, { field });
}
