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
  /** The file under its old number. */
  previous?: OpenFile | undefined;
}

const detailLengthMax = 200;

export function stateOf({ definition, parameters, generation, topIsn }: OpenFile): CatalogFile {
  return { ...definition, parameters, generation, topIsn };
}

/**
 * A change to a file as a whole is one log entry, and takes effect once the tables have it. A file that exists
 * must be locked. Returns the entry's position.
 */
export async function logFileEvent(
  nucleus: Nucleus,
  kind: FileEventKind,
  state: CatalogFile,
  recordsLoaded = 0n,
  { detail, user, previous }: EventNote = {},
): Promise<number> {
  const { logWriter, flush, files, generations, signal } = nucleus;
  nucleus.meters.systemCommands++;
  const replaced = previous ?? files.get(state.file);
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
    previous: previous && definitionToMessage(previous.definition),
  });
  const position = await logWriter.append(
    { case: "fileEvent", value },
    state.fdt.length + state.ddm.length,
    activeTraceparent(),
  );
  await flush.reach(position, signal);
  if (previous) files.remove(previous.number);
  if (kind === FileEventKind.DELETED) files.remove(state.file);
  else files.open(state);
  generations.settle(state.generation);
  return position;
}
