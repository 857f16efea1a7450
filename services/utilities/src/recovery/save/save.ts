import { Code, ConnectError } from "@connectrpc/connect";
import type { SaveHeader } from "@inverta/api/recovery/v1/save";
import type { SaveRequest } from "@inverta/api/utilities/v1/recovery";
import { databaseNumberMax, fileNumberMax, type Save } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { readLogPositions } from "@inverta/store";
import {
  type ChangesSince,
  catalogueEntry,
  encodeSave,
  type NewFrame,
  SaveSnapshot,
} from "@inverta/store/recovery";
import type { Job } from "../../jobs/job.ts";
import { HistoryLog } from "../log/history-log.ts";
import { archiveStore } from "../log/segment-stores.ts";
import { counted, type Recovery } from "../recovery.ts";
import { changesSince } from "./changes-since.ts";

export interface SaveOrder {
  database: number;
  files: number[];
  /** For an incremental save. */
  base: Pick<Save, "history" | "position"> | undefined;
}

/** Checks a request, and chooses the base among the saves that `isChosen` allows. */
export async function orderOf(
  { catalog, catalogue }: Recovery,
  { database, files, incremental, base }: SaveRequest,
  isChosen?: (save: Save) => boolean,
): Promise<SaveOrder> {
  if (database > databaseNumberMax || !(await catalog.databases.find(database)))
    throw new ConnectError(await catalog.routing.explainAbsence(database), Code.NotFound);
  if (files.some((file) => file > fileNumberMax))
    throw new InputError(`a file number must be from 1 to ${fileNumberMax}`);
  if (!incremental) return { database, files: [...new Set(files)], base: undefined };
  if (files.length > 0 || base?.partial)
    throw new InputError("an incremental save and its base are of the whole database");
  if (base) return { database, files, base: { history: base.history, position: Number(base.position) } };
  const [latest] = (await catalogue.latest(database, isChosen)) ?? [];
  if (latest) return { database, files, base: latest };
  throw new ConnectError(
    `the catalogue has no save of database ${database}, since it was made or restored, to build on; take a full one`,
    Code.FailedPrecondition,
  );
}

/** The bytes of a save. Users go on meanwhile. */
export async function* saveBytes(
  recovery: Recovery,
  order: SaveOrder,
  job: Job,
  onHeader: (header: SaveHeader) => void = () => {},
): AsyncGenerator<Buffer> {
  const { catalog, nuclei, plog } = recovery;
  const { database } = order;
  const { signal } = job;
  const positions = await readLogPositions(catalog.sql, database);
  // So a database whose nucleus was ended in good order can be saved too.
  if (!positions || positions.flushed < positions.end)
    await nuclei.ask(database, signal, (nucleus) => nucleus.flushBuffers({}, { signal }));
  const snapshot = await SaveSnapshot.open(catalog, database, order.files, signal);
  try {
    const since = await sinceBase(recovery, order, snapshot, job);
    const header = await snapshot.header(since);
    onHeader(header);
    job.beginStep("saving records");
    yield* encodeSave(framesOf(header, snapshot.frames(since), job));
    const { id, history, position, files } = header;
    const records = job.progress.done;
    job.result = { save: id, history, position: String(position), records };
    const what = since
      ? `the changes after position ${since.basePosition} in`
      : `${counted(files.length, "file")} of`;
    job.note(`Saved ${what} database ${database} as of position ${position}: ${counted(records, "record")}.`);
  } finally {
    await snapshot.close();
  }
  // With the archive up to the save, a regenerate can tell a quiet log from a missing one.
  const problem = await plog.trySwitch(database, signal);
  if (problem) job.warn(problem);
}

export async function saveToFolder(recovery: Recovery, order: SaveOrder, job: Job): Promise<void> {
  const { folder, catalogue } = recovery;
  const draft = `job-${job.id}`;
  await job.leaves({ draft });
  const saved = Promise.withResolvers<SaveHeader>();
  const bytes = await folder.writeDraft(draft, saveBytes(recovery, order, job, saved.resolve));
  const entry = catalogueEntry(await saved.promise, { bytes, inFolder: true, location: "" });
  const save = { ...entry, location: await folder.publish(draft, entry) };
  const warning = await catalogue.add(save);
  if (warning) job.warn(warning);
  job.result.path = folder.pathOf(save.location);
  job.note(`The save is ${job.result.path}.`);
}

async function sinceBase(
  { catalog, plog }: Recovery,
  { database, base }: SaveOrder,
  { history, position }: SaveSnapshot,
  job: Job,
): Promise<ChangesSince | undefined> {
  if (!base) return undefined;
  if (base.history !== history || base.position > position) {
    const problem = `the base is not a save of database ${database} since it was made or restored; take a full save`;
    throw new ConnectError(problem, Code.FailedPrecondition);
  }
  const log = new HistoryLog(catalog, { database, history }, [archiveStore(plog, database, job.signal)]);
  return changesSince(log, base.position, position, job);
}

async function* framesOf(
  header: SaveHeader,
  rest: AsyncIterable<NewFrame>,
  job: Job,
): AsyncGenerator<NewFrame> {
  yield { case: "header", value: header };
  for await (const frame of rest) {
    if (frame.case === "records") job.advance(frame.value.count ?? 0);
    await job.safePoint();
    yield frame;
  }
}
