import { Response, ResponseError } from "@inverta/call";
import { asksForMultifetch } from "@inverta/call-server";
import type { Partition } from "@inverta/catalog";
import { toByteString } from "@inverta/encoding";
import { endOfFile, type Item, Reader } from "../batches.ts";
import { isResponse, notRouted, type PartitionedCall } from "../partitioned-call.ts";
import { positionOf } from "./positions.ts";
import { forwardByIsn } from "./single-record.ts";

/** L1 and L4. */
export async function readByIsn(context: PartitionedCall, holding: boolean): Promise<void> {
  const { call, isns, result, visible } = context;
  if (context.hasOption("F")) {
    const last = visible.at(-1) as Partition;
    result.isn = isns.isnOf(last, (await context.ask(last, {})).isn ?? 0);
    return;
  }
  if (call.option2 === "N") return getNext(context, new Reader(context, holding), holding);
  if (call.option2 === "I" || call.option2 === "J" || call.option2 === "K") {
    const reader = new Reader(context, holding);
    const last = call.option2 === "I" ? 0 : call.isnQuantity;
    return reader.readOn(inIsnOrder(context, reader, holding, { isn: call.isn }, call.option2 === "J", last));
  }
  if (asksForMultifetch(context))
    throw new ResponseError(Response.invalidCommand, "multifetch with L1 needs option 2 I or N", {
      subcode: 15,
    });
  if (holding && call.option3 === "Q")
    throw notRouted("unsupported", "a partitioned file has no holds with option Q");
  return forwardByIsn(context, holding, { bufferSets: context.bufferSets() });
}

/** L2 and L5: one partition after another. */
export async function readPhysical(context: PartitionedCall, holding: boolean): Promise<void> {
  const { call, ids } = context;
  const id = context.requiredCommandId();
  const earlier = positionOf(context, id, "physical");
  const reader = new Reader(context, holding);
  if (!earlier && call.isn > 0) await checkStart(context);
  const position = earlier ?? { kind: "physical", file: call.file, isn: call.isn + 1 };
  let ended = false;
  await reader.readOn(inIsnOrder(context, reader, holding, position, false, 0), () => {
    ended = true;
    ids.positions.delete(id);
  });
  if (!ended) ids.positions.set(id, position);
}

async function checkStart(context: PartitionedCall): Promise<void> {
  const { call, isns } = context;
  const bufferSets: typeof call.bufferSets = [{ format: ".", record: "", recordSize: 0, multifetchSize: 0 }];
  const probe = {
    command: "L1",
    option1: "",
    option2: "",
    option3: "",
    isn: isns.ownPart(call.isn),
    bufferSets,
  };
  await context
    .ask(context.partitionOf(call.isn, Response.invalidStartIsn), probe)
    .catch((error: unknown) => {
      if (!isResponse(error, Response.invalidIsn)) throw error;
      throw new ResponseError(
        Response.invalidStartIsn,
        `file ${call.file} has no ISN ${call.isn} to start after`,
      );
    });
}

/** From `from.isn` on, which moves past each record delivered, up to `last` unless that is 0. */
function inIsnOrder(
  context: PartitionedCall,
  reader: Reader,
  holding: boolean,
  from: { isn: number },
  descending: boolean,
  last: number,
): () => Promise<boolean> {
  const { isns, visible } = context;
  const sign = descending ? -1 : 1;
  const partitions = (descending ? visible.toReversed() : visible).filter(
    ({ id }) => sign * (id - isns.idIn(from.isn)) >= 0 && (last === 0 || sign * (isns.idIn(last) - id) >= 0),
  );
  let items: Item[] = [];
  return async () => {
    while (items.length === 0) {
      const [partition] = partitions;
      if (!partition) return false;
      const isn =
        partition.id === isns.idIn(from.isn) ? isns.ownPart(from.isn) : descending ? isns.ownMax : 0;
      const endsHere = partition.id === isns.idIn(last);
      // To a nucleus, an end of 0 means none.
      if (endsHere && !descending && isns.ownPart(last) === 0) return false;
      const changes = {
        command: holding ? "L4" : "L1",
        option2: descending ? "J" : "K",
        isn,
        isnQuantity: endsHere ? isns.ownPart(last) : 0,
      };
      const batch = await reader.fetchIfAvailable(partition, reader.wanted, changes);
      if (batch.ended) partitions.shift();
      items = batch.items.reverse();
    }
    const item = items.pop() as Item;
    reader.deliverRecord(item);
    from.isn = isns.isnOf(item.partition, item.isn) + sign;
    return true;
  };
}

/** The next record of a search's list. Records deleted since the search are passed over. */
function getNext(context: PartitionedCall, reader: Reader, holding: boolean): Promise<void> {
  const { call, ids, isns, visible } = context;
  const id = context.requiredCommandId();
  const list = ids.lists.get(id);
  if (!list && ids.takeSpent(id)) throw endOfFile();
  if (list?.file !== call.file)
    throw new ResponseError(
      Response.commandIdMisused,
      `this command ID has no ISN list for file ${call.file}`,
      { subcode: list ? 7 : 1 },
    );
  /** Undefined for a record that is known to be gone. */
  const fetched = new Map<number, Item | undefined>();
  const fetchAhead = async (partition: Partition): Promise<void> => {
    // Only a record that is delivered may be held.
    const ahead = list.isns
      .subarray(list.next, list.next + (holding ? 1 : reader.wanted))
      .filter((isn) => isns.idIn(isn) === partition.id);
    const own = Uint32Array.from(ahead, (isn) => isns.ownPart(isn));
    const changes = { isns: toByteString(new Uint8Array(own.buffer)), routing: { listsIsns: true } };
    const { items, ended } = await reader.fetchIfAvailable(partition, own.length, changes);
    let taken = 0;
    for (const [index, isn] of ahead.entries()) {
      if (taken === items.length && !ended) break;
      fetched.set(isn, items[taken]?.isn === own[index] ? items[taken++] : undefined);
    }
  };
  return reader.readOn(
    async () => {
      const isn = list.isns[list.next];
      if (isn === undefined) return false;
      const partition = visible.find((each) => each.id === isns.idIn(isn));
      if (partition && !fetched.has(isn)) await fetchAhead(partition);
      const item = fetched.get(isn);
      if (item) reader.deliverRecord(item);
      list.next++;
      return true;
    },
    () => list.saved || ids.lists.delete(id),
  );
}
