import { Response, ResponseError } from "@inverta/call";
import { isnMax, joinFields } from "@inverta/record";
import type { CallContext } from "../calls/call-context.ts";
import { deliverIsns } from "../calls/isn-lists.ts";
import { noSuchRecord } from "../calls/record-reader.ts";
import { coupledFile, findRecords, timed } from "../calls/searching.ts";
import { havingAnyKey } from "../search/coupling.ts";
import { readStored } from "../updates/change-record.ts";

/** S5: the records of the call's file that are coupled to a record of the file in additions 1. */
export function findCoupled(context: CallContext): Promise<void> {
  const { call, nucleus } = context;
  const file = context.file(false);
  return deliverIsns(context, file, "none", async () => {
    const source = coupledFile(context, call.coupledFile);
    const coupling = nucleus.files.relations.couplings.find(
      (candidate) => candidate.file === file.number && candidate.otherFile === source.number,
    );
    if (!coupling) {
      throw new ResponseError(
        Response.searchBufferError,
        `files ${file.number} and ${source.number} are not coupled`,
      );
    }
    const stored =
      call.isn >= 1 && call.isn <= isnMax ? await readStored(context, source, call.isn) : undefined;
    if (!stored) throw noSuchRecord(source, call.isn);
    const { own, other } = joinFields(file.layout, coupling.field, source.layout, coupling.otherField);
    const criterion = havingAnyKey(own, new Set(other.keysOf(stored.record)));
    return timed(context, (work) => findRecords(context, file, criterion, work));
  });
}
