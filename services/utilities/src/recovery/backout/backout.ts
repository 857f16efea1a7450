import { timestampMs } from "@bufbuild/protobuf/wkt";
import { type Client, Code, ConnectError } from "@connectrpc/connect";
import { UndoService } from "@inverta/api/nucleus/v1/undo";
import type { LogEntry, RecordChange } from "@inverta/api/plog/v1/log_entry";
import { type BackoutRequest, ConflictRule, type LogPoint } from "@inverta/api/utilities/v1/recovery";
import type { LogId } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { connectTo } from "@inverta/service";
import type { Job } from "../../jobs/job.ts";
import { counted, type Recovery } from "../recovery.ts";
import { BackoutPlan } from "./backout-plan.ts";
import { ReversedLog } from "./reversed-log.ts";

interface Undoing {
  position: bigint;
  changes: RecordChange[];
}

const transactionsPerCall = 100;
const bytesPerCall = 1024 * 1024;

/** Checks what can be checked before a job starts, and returns the log to work on. */
export async function checkBackout(
  { catalog }: Recovery,
  { database, after, files, onConflict }: BackoutRequest,
): Promise<LogId> {
  if (!after?.point.case)
    throw new InputError("a backout needs the start of its range: a position, a time or a checkpoint");
  if (!Object.values<ConflictRule>(ConflictRule).includes(onConflict))
    throw new InputError(`there is no conflict rule ${onConflict}`);
  const found = await catalog.databases.find(database);
  if (!found) throw new ConnectError(await catalog.routing.explainAbsence(database), Code.NotFound);
  for (const file of files)
    if (!(await catalog.files.find(database, file)))
      throw new ConnectError(`database ${database} has no file ${file}`, Code.NotFound);
  return { database, history: found.history };
}

/** Undoes the latest transaction first, so wherever it stops, what is left is a shorter range. */
export async function backout(
  recovery: Recovery,
  id: LogId,
  request: BackoutRequest,
  job: Job,
): Promise<void> {
  const { files, users, onConflict, dryRun } = request;
  const after = (await positionOf(recovery, id, request.after, job)) ?? Infinity;
  if (after === Infinity) throw new InputError("the range starts in the future");
  const given = await positionOf(recovery, id, request.until, job);
  job.beginStep("reading the log");
  const log = await ReversedLog.open(recovery.plog, id, after, job);
  const until = given ?? log.end;
  if (until < after) throw new InputError(`the end, ${until}, lies before the start, ${after}`);
  if (until > log.end) throw new InputError(`position ${until} is past the log's end, ${log.end}`);

  job.beginStep("looking for conflicts", log.end - after);
  const plan = new BackoutPlan({
    after,
    until,
    files,
    users,
    overwrite: onConflict === ConflictRule.OVERWRITE,
  });
  for await (const entries of log.before(log.end)) {
    for (const entry of entries) plan.consider(entry);
    job.advance(entries.length);
    await job.safePoint();
  }
  const { transactions, changes, undoneBefore, conflictCount: conflicts } = plan;
  const range = `after position ${after} up to ${until}`;
  job.result = {
    after: String(after),
    until: String(until),
    transactions: 0,
    changes: 0,
    conflicts,
    undoneBefore,
  };
  for (const { text } of plan.utilityRuns) job.warn(`A backout does not undo that ${text}.`);
  for (const { position, text } of plan.conflicts) job.warn(`Conflict at position ${position}: ${text}.`);
  if (undoneBefore > 0) job.note(`An earlier backout has undone ${counted(undoneBefore, "transaction")}.`);
  if (dryRun) {
    Object.assign(job.result, { transactions, changes });
    job.note(
      `Would undo ${counted(transactions, "transaction")} with ${counted(changes, "change")}, ${range}; ${counted(conflicts, "conflict")}.`,
    );
    return;
  }
  if (conflicts > 0 && onConflict !== ConflictRule.SKIP) {
    throw new ConnectError(
      `nothing was undone, because of conflicts in ${counted(conflicts, "transaction")}. Widen the range, or choose with --on-conflict`,
      Code.FailedPrecondition,
    );
  }
  job.beginStep("undoing transactions", transactions);
  const client = await undoClient(recovery, id.database, job.signal);
  try {
    for await (const entries of log.before(until))
      for (const batch of batchesOf(plan, entries)) await undo(client, id, batch, onConflict, job);
  } finally {
    const { transactions: undone, changes: reversed } = job.result;
    job.note(
      `Undid ${counted(Number(undone), "transaction")} with ${counted(Number(reversed), "change")}, ${range}.`,
    );
  }
}

/** Undefined for the log's end. */
async function positionOf(
  { plog }: Recovery,
  { database }: LogId,
  given: LogPoint | undefined,
  { signal }: Job,
): Promise<number | undefined> {
  const point = given?.point;
  if (!point?.case || (point.case === "time" && timestampMs(point.value) > Date.now())) return undefined;
  if (point.case === "position") return Number(point.value);
  return Number((await plog.log.findPosition({ database, point }, { signal })).position);
}

function* batchesOf(plan: BackoutPlan, entries: LogEntry[]): Generator<Undoing[]> {
  const batch: Undoing[] = [];
  let bytes = 0;
  for (const entry of entries) {
    const changes = plan.changesToUndo(entry);
    if (changes.length === 0) continue;
    batch.push({ position: entry.position, changes });
    for (const { before, after } of changes) bytes += before.length + after.length;
    if (batch.length < transactionsPerCall && bytes < bytesPerCall) continue;
    yield batch.splice(0);
    bytes = 0;
  }
  yield batch;
}

async function undoClient(
  { catalog, nuclei, settings }: Recovery,
  database: number,
  signal: AbortSignal,
): Promise<Client<typeof UndoService>> {
  await nuclei.ask(database, signal, (nucleus) => nucleus.getStatus({}, { signal }));
  const address = (await catalog.databases.find(database))?.nucleus?.managementAddress;
  if (address) return connectTo(UndoService, address, settings.token);
  throw new ConnectError(`database ${database} has no active nucleus`, Code.Unavailable);
}

/** A call that fails is not repeated, since only the log knows how far it came. */
async function undo(
  client: Client<typeof UndoService>,
  { history }: LogId,
  batch: Undoing[],
  rule: ConflictRule,
  job: Job,
): Promise<void> {
  const { signal, result } = job;
  const add = (figure: string, count: number): void => {
    result[figure] = Number(result[figure]) + count;
  };
  for (let transactions = batch; transactions.length > 0; ) {
    await job.safePoint();
    const request = { history, transactions, overwrite: rule === ConflictRule.OVERWRITE };
    const { undone, conflict } = await client
      .undoTransactions(request, { signal })
      .catch((error: unknown) => {
        const { rawMessage, code } = ConnectError.from(error);
        throw new ConnectError(
          `the backout broke off: ${rawMessage}. Run it again to undo the rest`,
          code === Code.Canceled ? Code.Aborted : code,
        );
      });
    job.advance(undone);
    add("transactions", undone);
    for (const { changes } of transactions.slice(0, undone)) add("changes", changes.length);
    if (!conflict) return;
    const position = transactions[undone]?.position;
    add("conflicts", 1);
    job.warn(`Conflict at position ${position}: ${conflict}.`);
    if (rule !== ConflictRule.SKIP)
      throw new ConnectError(
        `the backout stopped at position ${position}: ${conflict}. The later transactions are undone`,
        Code.FailedPrecondition,
      );
    transactions = transactions.slice(undone + 1);
  }
}
