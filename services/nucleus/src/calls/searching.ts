import { Response, ResponseError } from "@inverta/call";
import { indexAbove } from "@inverta/call-server";
import type { Criterion, SearchBuffer } from "@inverta/record";
import { compileSearchBuffer } from "@inverta/record";
import type { Share } from "@inverta/service";
import { resolveCouplings } from "../search/coupling.ts";
import { shownRecords } from "../search/each-record.ts";
import { type IsnSet, union } from "../search/isn-sets.ts";
import { Search, type SearchContext } from "../search/search.ts";
import { searchTypeOf } from "../search/search-type.ts";
import { keptIsns } from "../sessions/command-ids.ts";
import type { CallContext } from "./call-context.ts";
import type { FileView } from "./file-view.ts";
import type { Found } from "./isn-lists.ts";

/** Only a coupled search has a slash or opens with a parenthesis. It depends on other files, so it is not cached. */
const mayBeCoupled = /\/|^ *\([^)]*,/;

/** Runs a search or sort. At the time limit the call gets response 7 at once, and the work ends at its next step. */
export async function timed(
  context: CallContext,
  search: (work: SearchContext) => Promise<Found>,
): Promise<Found> {
  const searchMsMax =
    (context.session.profile?.stored?.searchSeconds ?? 0) * 1000 || context.nucleus.settings.searchMsMax;
  const outcome = Promise.withResolvers<Found>();
  const lists = new Map<string, IsnSet>();
  let late: ResponseError | undefined;
  const share = context.session.client.searches;
  let reservedBytes = 0;
  const work: SearchContext = {
    ios: context,
    reserve(bytes) {
      if (!share.take(bytes)) throw noRoomToSearch(share);
      reservedBytes += bytes;
    },
    proceed() {
      if (late) throw late;
      context.proceed();
    },
    savedList(file, commandId) {
      const known = lists.get(`${file}:${commandId}`);
      if (known) return known;
      const set = savedSet(context, file, commandId);
      work.reserve?.(set.byteLength);
      lists.set(`${file}:${commandId}`, set);
      return set;
    },
  };
  // The work may outlast the call, and may throw before its first wait.
  const release = (): void => {
    share.add(-reservedBytes);
    // Look-ups that ran beside a failed one end later, and keep nothing.
    work.reserve = undefined;
  };
  Promise.try(search, work).then(
    (found) => {
      release();
      outcome.resolve(found);
    },
    (error: unknown) => {
      release();
      outcome.reject(error);
    },
  );
  const timer = setTimeout(() => {
    late = new ResponseError(
      Response.searchTimeLimit,
      `the search took more than ${searchMsMax} ms; narrow it, or use descriptors`,
    );
    outcome.reject(late);
  }, searchMsMax);
  try {
    return await outcome.promise;
  } finally {
    clearTimeout(timer);
  }
}

function noRoomToSearch({ budget }: Share): ResponseError {
  const message = `the ${budget.bytesMax} bytes for all searches and sorts are in use; narrow this one, or call again later`;
  return new ResponseError(Response.listNotSorted, message);
}

/** Evaluates the call's search and value buffers. */
export async function runSearch(context: CallContext, file: FileView, work: SearchContext): Promise<Found> {
  const { call, encoding, nucleus } = context;
  const buffer = mayBeCoupled.test(call.search)
    ? coupledSearchBuffer(context, file)
    : file.file.searchBuffer(call.search);
  const bound = buffer.bind(call.values, encoding);
  if (file.guard || buffer.coupled) checkSearchedFields(context, file, bound);
  if (!nucleus.settings.nonDescriptorSearch) refuseNonDescriptors(context, file, bound);
  const criterion = buffer.coupled
    ? await resolveCouplings(bound, work, (other) => context.coupledFile(other))
    : bound;
  return findRecords(context, file, criterion, work);
}

export async function findRecords(
  context: CallContext,
  file: FileView,
  criterion: Criterion,
  work: SearchContext,
): Promise<Found> {
  context.searchType = searchTypeOf(criterion);
  const search = new Search(file, work);
  const found = await search.find(criterion);
  const isns = file.guard ? await shownRecords(file, found, work) : found;
  return {
    isns: isns.subarray(indexAbove(isns, context.call.isnLowerLimit)),
    ascending: true,
    stillBelongs: (isn, record) => search.matches(criterion, isn, record),
  };
}

/** A search tells as much about a field as a read does. */
function checkSearchedFields(context: CallContext, file: FileView, criterion: Criterion): void {
  if ("terms" in criterion) for (const term of criterion.terms) checkSearchedFields(context, file, term);
  if (criterion.kind === "scan") file.guard?.checkFields([criterion.name], "read");
  if (criterion.kind === "descriptor") file.guard?.checkFields([criterion.descriptor.name], "read");
  if (criterion.kind !== "coupled") return;
  const other = context.coupledFile(criterion.file);
  file.guard?.checkFields([criterion.own.name], "read");
  other.guard?.checkFields([criterion.other.name], "read");
  checkSearchedFields(context, other, criterion.criterion);
}

function coupledSearchBuffer(context: CallContext, file: FileView): SearchBuffer {
  return compileSearchBuffer(file.layout, context.call.search, {
    file: file.number,
    layoutOf: (number) => context.coupledFile(number).layout,
    couplings: context.nucleus.files.relations.couplings,
  });
}

function refuseNonDescriptors(context: CallContext, file: FileView, criterion: Criterion): void {
  const need = ({ layout }: FileView, field: string): void => {
    if (layout.descriptor(field)) return;
    const message = `${field} is not a descriptor, and this database searches descriptors only`;
    throw new ResponseError(Response.nonDescriptorSearchOff, message, { field, buffer: "S" });
  };
  if (criterion.kind === "scan") need(file, criterion.name);
  if (criterion.kind === "and" || criterion.kind === "or") {
    for (const term of criterion.terms) refuseNonDescriptors(context, file, term);
  }
  if (criterion.kind === "coupled") {
    need(file, criterion.own.name);
    refuseNonDescriptors(context, context.coupledFile(criterion.file), criterion.criterion);
  }
}

function savedSet({ session }: CallContext, file: number, commandId: string): IsnSet {
  const list = session.commandIds.list(commandId.padEnd(4));
  if (list?.file !== file) {
    const message = `the command ID (${commandId}) has no ISN list for file ${file}`;
    throw new ResponseError(Response.unknownCommandId, message, { buffer: "S" });
  }
  return list.ascending ? keptIsns(list) : union([keptIsns(list)]);
}
