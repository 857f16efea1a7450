import { Response, ResponseError } from "@inverta/call";
import { andThen, asksForMultifetch, type MaybePromise } from "@inverta/call-server";
import { fromByteString } from "@inverta/encoding";
import { isnMax } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import type { FileView } from "../calls/file-view.ts";
import { isnOf, noMoreRecords, noSuchRecord, RecordReader } from "../calls/record-reader.ts";
import { ListCursor } from "../pool/list-cursor.ts";
import { isnOrder } from "../pool/section.ts";
import type { IsnList } from "../sessions/command-ids.ts";

/** L1 and L4. */
export function readByIsn(context: CallContext, holding: boolean): MaybePromise<void> {
  const file = context.file(holding);
  if (context.hasOption("F")) {
    context.result.isn = file.topIsn + 1;
    return;
  }
  const { option2 } = context.call;
  const multifetch = asksForMultifetch(context);
  const reader = new RecordReader(context, file, { holding, multifetch });
  if (option2 === "N") return getNext(context, file, reader);
  if (option2 === "I" || option2 === "J" || option2 === "K") return readInIsnOrder(context, reader);
  if (multifetch) {
    throw new ResponseError(Response.invalidCommand, "multifetch with L1 needs option 2 I or N", {
      subcode: 15,
    });
  }
  const isn = isnOf(context, file);
  return andThen(reader.read(isn), (isFound) => {
    if (!isFound) throw noSuchRecord(file, isn);
    reader.delivery.finish();
  });
}

/** The given ISN or the next: I and K upwards, J downwards. J and K end at the ISN quantity. */
function readInIsnOrder({ call }: CallContext, reader: RecordReader): Promise<void> {
  const descending = call.option2 === "J";
  const start = Math.min(call.isn, isnMax + 1);
  const place = { key: "", isn: descending ? start + 1 : start - 1 };
  const next = reader.along(new ListCursor(isnOrder, place, descending, reader.delivery.capacity));
  const last = call.option2 === "I" ? 0 : call.isnQuantity;
  return reader.readOn(() =>
    andThen(next(), (candidate) => {
      const beyond = candidate && last > 0 && (descending ? candidate.isn < last : candidate.isn > last);
      return beyond ? undefined : candidate;
    }),
  );
}

/** The next record of a search's list. Records deleted since the search are passed over. */
function getNext(context: CallContext, file: FileView, reader: RecordReader): Promise<void> {
  const { commandIds } = context.session;
  const given = context.call.routing?.listsIsns ? givenList(context) : undefined;
  const id = given ? "" : context.requiredCommandId();
  const list = given ?? commandIds.list(id);
  if (!list && commandIds.takeSpent(id)) throw noMoreRecords();
  if (list?.file !== file.number) {
    const message = `this command ID has no ISN list for file ${file.number}`;
    throw new ResponseError(Response.commandIdMisused, message, { subcode: list ? 7 : 1 });
  }
  // One query fetches the records of a whole batch; its failure shows when they are read.
  const ahead = reader.delivery.multifetch
    ? list.isns.subarray(list.next, list.next + reader.delivery.capacity)
    : [];
  void Promise.allSettled(Array.from(ahead.slice(0, 1000), (isn) => file.image(isn, context)));
  const pass = (): void => {
    list.next++;
  };
  return reader.readOn(
    () => {
      const isn = list.isns[list.next];
      return isn === undefined ? undefined : { isn, pass };
    },
    () => list.saved || commandIds.releaseList(id),
  );
}

/** A gateway keeps the list of a partitioned file itself. */
function givenList({ call }: CallContext): IsnList {
  const bytes = fromByteString(call.isns);
  const isns = Uint32Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readUInt32LE(4 * index));
  return { file: call.file, command: call.command, isns, ascending: false, saved: true, next: 0 };
}
