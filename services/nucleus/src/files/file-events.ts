import { create } from "@bufbuild/protobuf";
import { FileEventKind, FileEventSchema } from "@inverta/api/plog/v1/log_entry";
import type { CatalogFile } from "@inverta/catalog";
import { activeTraceparent } from "@inverta/service";
import { definitionToMessage } from "@inverta/store";
import type { Nucleus } from "../nucleus.ts";
import type { OpenFile } from "./open-file.ts";

export interface EventNote {
  /** What was done, in a few words. */
  detail?: string;
  user?: string;
  /** The kind of a FileChange. */
  change?: string;
}

export interface PlannedEvent extends EventNote {
  kind: FileEventKind;
  state: CatalogFile;
  recordsLoaded?: bigint;
  /** The file under its old number. */
  previous?: OpenFile;
}

const detailLengthMax = 200;

export function stateOf({ definition, parameters, generation, topIsn }: OpenFile): CatalogFile {
  return { ...definition, parameters, generation, topIsn };
}

/**
 * A change to a file as a whole is one log entry, and takes effect once the tables have it. A file that exists
 * must be locked or paused. Returns the entry's position.
 */
export function logFileEvent(
  nucleus: Nucleus,
  kind: FileEventKind,
  state: CatalogFile,
  recordsLoaded = 0n,
  note: EventNote = {},
): Promise<number> {
  return logFileEvents(nucleus, [{ kind, state, recordsLoaded, ...note }]);
}

/** The entries share an append, and calls meet their effects all at once. Returns the last one's position. */
export async function logFileEvents(nucleus: Nucleus, events: readonly PlannedEvent[]): Promise<number> {
  const { flush, files, generations, signal } = nucleus;
  nucleus.meters.systemCommands++;
  const position = Math.max(...(await Promise.all(events.map((event) => append(nucleus, event)))));
  await flush.reach(position, signal);
  for (const { kind, state } of events) {
    const old = files.get(state.file);
    if (kind === FileEventKind.DELETED) files.remove(state.file);
    else if (kind === FileEventKind.REDEFINED || kind === FileEventKind.REBUILT)
      old?.handOver(files.open(state));
    else files.open(state);
    generations.settle(state.generation);
  }
  for (const { kind, state } of events) {
    const wasAwaited = nucleus.operator.locks.byFile.get(state.file) === "advance";
    if (kind === FileEventKind.DELETED || kind === FileEventKind.REFRESHED || wasAwaited)
      await nucleus.operator.forgetFile(state.file, kind === FileEventKind.DELETED);
  }
  return position;
}

function append(
  { files, generations, logWriter }: Nucleus,
  { kind, state, recordsLoaded, previous, detail, user, change }: PlannedEvent,
): Promise<number> {
  const replaced = files.get(state.file);
  if (replaced) generations.keepWhileRead(replaced);
  const value = create(FileEventSchema, {
    kind,
    definition: definitionToMessage(state),
    generation: BigInt(state.generation),
    topIsn: BigInt(state.topIsn),
    recordsLoaded,
    parameters: state.parameters,
    detail: detail
      ?.replace(/\p{Cc}/gu, " ")
      .slice(0, detailLengthMax)
      .toWellFormed(),
    user,
    change,
    previous: previous && definitionToMessage(previous.definition),
  });
  return logWriter.append(
    { case: "fileEvent", value },
    state.fdt.length + state.ddm.length,
    activeTraceparent(),
  );
}
