// A file system and the catalog cannot commit together. So the rename that publishes the output is the commit:
// the catalog hears of it beforehand, and whoever comes next can find out whether it took place.
import { rm } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import type { MessageInitShape } from "@bufbuild/protobuf";
import { type Client, Code, ConnectError } from "@connectrpc/connect";
import type {
  ExtractPosition,
  ExtractPositionService,
  OpenPositionRequestSchema,
} from "@inverta/api/cdc/v1/extract_position";
import { describeFailure } from "../failure.ts";
import { note } from "../output.ts";
import { abandonDraft, Draft, refuseToReplace, removeDrafts, wasPublished } from "./draft.ts";

export type Positions = Client<typeof ExtractPositionService>;
type OpenRequest = MessageInitShape<typeof OpenPositionRequestSchema>;

/** Writes the output from a position on, and returns the position with which it ends. */
export type Produce = (
  position: ExtractPosition,
  append: (bytes: Uint8Array) => Promise<void>,
) => Promise<bigint>;

const overtaken = "another run has taken this stretch, or the position was changed meanwhile";

async function settle(
  positions: Positions,
  { id, revision }: ExtractPosition,
  draft: string,
  published: boolean,
): Promise<void> {
  await positions.settleRun({ id, revision, published });
  await removeDrafts(dirname(draft), { id, revision });
}

/** Moves a position past a run that was published but could not say so. Tells whether it did. */
export async function settleIfPublished(positions: Positions, position: ExtractPosition): Promise<boolean> {
  const { prepared } = position;
  if (!prepared || !(await wasPublished(prepared))) return false;
  await settle(positions, position, prepared.draft, true);
  return true;
}

async function openSettled(positions: Positions, request: OpenRequest): Promise<ExtractPosition> {
  for (let inDoubt: number | undefined; ; ) {
    const { position, created } = await positions.openPosition(request);
    if (!position) throw new Error("cdc sent no position");
    const { name, prepared, problem, revision } = position;
    if (created) note(`Created the position ${name}. The log is kept for it until it is deleted.`);
    if (problem)
      throw new Error(
        `position ${name} cannot go on: ${problem}. Reload whatever its extracts feed, then use "inverta cdc position reset"`,
      );
    if (!prepared) return position;
    if (inDoubt === revision) {
      const reset = `"inverta cdc position reset ${name} --db ${request.database} --after`;
      throw new Error(
        `the last run of ${name} was cut off, and ${prepared.draft}, which tells whether it wrote ${prepared.output}, is not here. If it did, use ${reset} ${prepared.untilPosition}"; if not, ${reset} ${position.position}"`,
      );
    }
    await abandonDraft(prepared.draft);
    const published = await wasPublished(prepared);
    // Its own process may just have settled it and cleared up, so look once more.
    if (published === undefined) inDoubt = revision;
    else await settle(positions, position, prepared.draft, published);
    if (published)
      note(`The last run of ${name} wrote ${prepared.output}, up to position ${prepared.untilPosition}.`);
  }
}

/** Publishes an output and moves the position, both or neither. */
export async function runFromPosition(
  positions: Positions,
  request: OpenRequest,
  out: string,
  produce: Produce,
): Promise<void> {
  const output = resolve(out);
  await refuseToReplace(out);
  const position = await openSettled(positions, request);
  const { id, revision } = position;
  const draft = await Draft.begin(output, position);
  let mayBePrepared = false;
  try {
    const untilPosition = await produce(position, (bytes) => draft.append(bytes));
    const run = { untilPosition, draft: draft.folder, output, checksum: await draft.complete() };
    mayBePrepared = true;
    await positions.prepareRun({ id, revision, run });
    if (!(await draft.publish(output))) throw new Error(overtaken);
  } catch (error) {
    const refused = error instanceof ConnectError && error.code === Code.Aborted;
    if (mayBePrepared && !refused) await abandonDraft(draft.folder);
    else await rm(draft.folder, { recursive: true, force: true });
    throw error;
  } finally {
    await draft.close();
  }
  await settle(positions, position, draft.folder, true).catch((error: unknown) => {
    note(`warning: the output is complete, and the next run will record that: ${describeFailure(error)}`);
  });
}
