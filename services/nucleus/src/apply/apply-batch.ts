import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import {
  type ApplyBatch,
  ApplyStateSchema,
  type EmptyValueRule,
  type RecordState,
  type SharedValue,
} from "@inverta/api/nucleus/v1/apply";
import { ResponseError } from "@inverta/call";
import { InputError, toByteString } from "@inverta/encoding";
import { type Chunk, moveToChunks, type RecordValues } from "@inverta/record";
import { slotsEqual } from "@inverta/record/values";
import { appendChunks, applyUserId, isnBounds } from "@inverta/store";
import type { CallContext } from "../calls/call-context.ts";
import { commit } from "../commands/et-end-transaction.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { Claim } from "../holds/hold-queue.ts";
import { FileList } from "../sessions/file-list.ts";
import { holdForUtility, inUtilitySession, type UtilityRun } from "../sessions/utility-session.ts";
import { changeRecord, readStored } from "../updates/change-record.ts";
import { advanced, type Counts, etDataOf, type Progress } from "./apply-state.ts";
import { withLackingValues } from "./lacking-values.ts";
import { type Replacement, sharedValues } from "./shared-values.ts";

interface HeldReplacement extends Replacement {
  readonly target: Claim;
  /** What a record was that came and went above the top ISN. */
  readonly passing: RecordValues | undefined;
}

/** Commits the batch together with its progress, or changes nothing and gives the values that are in the way. */
export function applyBatch(
  run: UtilityRun,
  batch: ApplyBatch,
  progress: Progress,
): Promise<Progress | SharedValue[]> {
  return inUtilitySession(run, (context) => transact(context, batch, progress)).catch((error: unknown) => {
    throw error instanceof ResponseError ? new ConnectError(error.message, Code.FailedPrecondition) : error;
  });
}

async function transact(
  context: CallContext,
  batch: ApplyBatch,
  { state, sequence }: Progress,
): Promise<Progress | SharedValue[]> {
  const { nucleus, session } = context;
  if (!batch.extract) throw new InputError("a batch needs its extract");
  const file = context.otherFile(batch.file);
  nucleus.operator.checkUtility(file.number);
  nucleus.users.checkNotExclusive(session, file.number, true);
  nucleus.users.open(session, {
    userId: applyUserId(file.number),
    encoding: {},
    fileList: new FileList([], false),
    transactionSeconds: 0,
    inactivitySeconds: 0,
    // So unique values are checked at the commit, and can change places before it.
    savepoints: true,
    stored: undefined,
  });
  session.sequence = sequence;

  const replacements = await prepare(context, file, batch);
  const shared = await sharedValues(context, file, replacements);
  if (shared.length > 0) return shared;
  const counts: Counts = { stored: 0, updated: 0, deleted: 0 };
  for (const replacement of replacements) {
    const done = await replace(context, file, replacement).catch((error: unknown) => {
      throw placed(error, file, replacement.isn);
    });
    if (done) counts[done]++;
  }
  const next = advanced(batch.rewinds ? create(ApplyStateSchema) : state, batch.extract, counts);
  context.proceed();
  await commit(context, { etData: etDataOf(next) });
  for (const { isn, passing } of replacements) if (passing) file.topIsn = Math.max(file.topIsn, isn);
  nucleus.transactions.finish(session);
  return { state: next, sequence: session.sequence };
}

/** Holds and reads the records, and works out what they become. */
async function prepare(context: CallContext, file: OpenFile, batch: ApplyBatch): Promise<HeldReplacement[]> {
  const { records, emptyValues } = batch;
  if (new Set(records.map(({ isn }) => isn)).size < records.length)
    throw new InputError("a batch may have each ISN once");
  const [low, high] = isnBounds(file.parameters);
  const held: { record: RecordState; target: Claim }[] = [];
  for (const record of records) {
    if (record.isn < low || record.isn > high)
      throw new InputError(
        `ISN ${record.isn} is outside the range of file ${file.number}, ${low} to ${high}`,
      );
    const target = await holdForUtility(context, file, record.isn);
    if (typeof target === "string") throw new ConnectError(target, Code.FailedPrecondition);
    target.lasting = true;
    context.nucleus.holds.giveBack(target);
    held.push({ record, target });
  }
  // All at once, so that they share a query.
  const stored = await Promise.all(records.map(({ isn }) => readStored(context, file, isn)));
  return held.map(({ record: { isn, image, deleted }, target }, at) => {
    const before = stored[at];
    const passes = deleted && image.length > 0 && isn > file.topIsn;
    try {
      const values =
        deleted && !passes ? undefined : valuesOf(context, file, image, before?.record, emptyValues);
      return {
        isn,
        target,
        before,
        after: deleted ? undefined : values,
        passing: passes ? values : undefined,
      };
    } catch (error) {
      throw placed(error, file, isn);
    }
  });
}

/** System fields keep the source's values. */
function valuesOf(
  { nucleus }: CallContext,
  { layout, number }: OpenFile,
  image: Uint8Array,
  before: RecordValues | undefined,
  rule: EmptyValueRule,
): RecordValues {
  const record = withLackingValues(layout, layout.decompress(toByteString(image)), before, rule);
  const exits = nucleus.hyperExits;
  return layout.complete(record, { file: number, before, system: undefined, valuesMax: 1, exits });
}

async function replace(
  context: CallContext,
  file: OpenFile,
  { target, before, after, passing }: HeldReplacement,
): Promise<keyof Counts | undefined> {
  const { nucleus, session } = context;
  if (passing) {
    // Only a logged change raises the top ISN. Both fall in one turn, so no reader meets the record.
    const image = file.layout.compress(await chunked(context, file, passing));
    nucleus.transactions.change(session.transaction, target, file, "", image);
    nucleus.transactions.change(session.transaction, target, file, image, "");
    return undefined;
  }
  if (before && after ? slotsEqual([before.record], [after]) : !before && !after) return undefined;
  await changeRecord(context, {
    file,
    target,
    before,
    after: after && (await chunked(context, file, after)),
  });
  if (!after) return "deleted";
  return before ? "updated" : "stored";
}

async function chunked(context: CallContext, file: OpenFile, record: RecordValues): Promise<RecordValues> {
  const { nucleus, session } = context;
  const chunks: Chunk[] = [];
  const moved = moveToChunks(file.layout.chunkedFields, record, chunks);
  if (chunks.length === 0) return record;
  for (const { id } of chunks) session.transaction.newObjects.add(id);
  await appendChunks(nucleus.catalog.sql, nucleus.lease.fence, file.number, chunks);
  return moved;
}

function placed(error: unknown, file: OpenFile, isn: number): unknown {
  if (!(error instanceof ResponseError)) return error;
  return new ResponseError(error.response, `ISN ${isn} of file ${file.number}: ${error.message}`);
}
