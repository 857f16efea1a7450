import { Response, ResponseError } from "@inverta/call";
import { joinFields } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import { deliverIsns } from "../calls/isn-lists.ts";
import { isnOf, noSuchRecord } from "../calls/record-reader.ts";
import { findRecords, timed } from "../calls/searching.ts";
import { havingAnyKey } from "../search/coupling.ts";

/** S5: the records of the call's file that are coupled to a record of the file in additions 1. */
export function findCoupled(context: CallContext): Promise<void> {
  const { call, nucleus } = context;
  const file = context.file(false);
  return deliverIsns(context, file, "none", async () => {
    const source = context.coupledFile(call.coupledFile);
    const coupling = nucleus.files.relations.couplings.find(
      (candidate) => candidate.file === file.number && candidate.otherFile === source.number,
    );
    if (!coupling) {
      throw new ResponseError(
        Response.searchBufferError,
        `files ${file.number} and ${source.number} are not coupled`,
      );
    }
    file.guard?.checkFields([coupling.field], "read");
    source.guard?.checkFields([coupling.otherField], "read");
    const record = source.recordOf(call.isn, await source.image(isnOf(context, source), context));
    if (!record) throw noSuchRecord(source, call.isn);
    const { own, other } = joinFields(file.layout, coupling.field, source.layout, coupling.otherField);
    const criterion = havingAnyKey(own, new Set(other.keysOf(record)));
    return timed(context, (work) => findRecords(context, file, criterion, work));
  });
}
