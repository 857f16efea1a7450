import { Response, ResponseError } from "@inverta/call";
import { endOfFile, type Item, Reader } from "../batches.ts";
import type { Sequence } from "../command-ids.ts";
import { Merge } from "../merge.ts";
import type { PartitionedCall } from "../partitioned-call.ts";
import { positionOf, startSequence, turnedRound } from "./positions.ts";

const continuationMark = "++++++";

/** L3 and L6. */
export async function readLogical(context: PartitionedCall, holding: boolean): Promise<void> {
  const { ids, isns, result } = context;
  const id = context.requiredCommandId();
  const sequence = sequenceOf(context, id);
  const reader = new Reader(context, holding);
  const merge = await Merge.of(context, reader, sequence, holding ? "keys" : "records");
  /** Only the record that comes next is held. It is passed over if it has lost its place meanwhile. */
  const hold = async ({ partition, key, isn }: Item): Promise<Item | undefined> => {
    const before = { key, isn: sequence.descending ? isn + 1 : isn - 1 };
    return (await reader.fetchIfAvailable(partition, 1, merge.callFor(partition, before, isn))).items[0];
  };
  let ended = false;
  await reader.readOn(
    async () => {
      const [found] = await merge.take();
      if (!found) return false;
      const item = holding ? await hold(found) : found;
      if (item) reader.deliverRecord(item);
      sequence.place = { key: found.key, isn: isns.isnOf(found.partition, found.isn) };
      return true;
    },
    () => {
      ended = true;
      ids.positions.delete(id);
    },
  );
  if (!ended) ids.positions.set(id, sequence);
  result.additions1 = sequence.start.additions1 + continuationMark;
}

function sequenceOf(context: PartitionedCall, id: string): Sequence {
  const { call, ids } = context;
  const continues = call.additions1.length > 2;
  const left = ids.positions.get(id);
  if (ids.takeSpent(id) && continues && !left) throw endOfFile();
  // A sequence that is started anew may be in another file.
  if (!continues && call.option2 !== "" && left?.kind === "logical" && left.file !== call.file)
    ids.positions.delete(id);
  const earlier = positionOf(context, id, "logical");
  if (earlier && continues && earlier.start.additions1 === call.additions1.slice(0, 2))
    return call.option2 !== "" && (call.option2 === "D") !== earlier.descending
      ? turnedRound(earlier)
      : earlier;
  if (!earlier || call.option2 !== "") return startSequence(context, "logical");
  const message =
    "starting an L3 sequence anew needs option 2 A, D or V; to go on, keep additions 1 as returned";
  throw new ResponseError(Response.missingValueOption, message);
}
