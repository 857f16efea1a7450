import { Response, ResponseError } from "@inverta/call";
import type { CallContext } from "../calls/call-context.ts";
import type { FileView } from "../calls/file-view.ts";
import { updateHoldMode, withHold } from "../calls/holding.ts";
import type { Found } from "../calls/isn-lists.ts";
import { isnOf, noSuchRecord } from "../calls/record-reader.ts";
import { runSearch, timed } from "../calls/searching.ts";
import type { Claim } from "../holds/hold-queue.ts";
import type { StoredValues } from "./change-record.ts";

interface Target extends Pick<Found, "stillBelongs"> {
  isn: number;
}

/** The record that A1 or E1 means: the ISN's or, with option V, the one that the search and value buffers find. */
export function targetOf(context: CallContext, file: FileView): Target | Promise<Target> {
  if (context.call.option2 !== "V") return { isn: isnOf(context, file) };
  return timed(context, (work) => runSearch(context, file, work)).then(
    ({ isns: [isn, another], ...found }) => {
      if (isn !== undefined && another === undefined) return { isn, ...found };
      const message = `option V needs a key that one record has, but ${another ? "several have" : "none has"} this one`;
      throw new ResponseError(Response.invalidIsn, message, { buffer: "V" });
    },
  );
}

/** Holds the record and reads it. The hold stays if `work` succeeds. */
export function withTarget(
  context: CallContext,
  file: FileView,
  { isn, stillBelongs }: Target,
  work: (claim: Claim, before: StoredValues) => Promise<void>,
): Promise<boolean> {
  return withHold(context, file.memberOf(isn), isn, updateHoldMode(context), async (claim) => {
    const image = await file.image(isn, context);
    const record = file.recordOf(isn, image);
    if (!record || stillBelongs?.(isn, record) === false) throw noSuchRecord(file, isn);
    await work(claim, { image, record });
    return true;
  });
}
