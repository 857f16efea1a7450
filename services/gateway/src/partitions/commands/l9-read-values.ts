import { Response, ResponseError } from "@inverta/call";
import { type ByteString, fromByteString, toByteString } from "@inverta/encoding";
import { type Item, Reader } from "../batches.ts";
import { Merge } from "../merge.ts";
import { isResponse, notRouted, type PartitionedCall, VISTA_SUBCODE } from "../partitioned-call.ts";
import { positionOf, startSequence, turnedRound } from "./positions.ts";

/** L9. The counts of a value that several partitions have are added up. */
export async function readValues(context: PartitionedCall): Promise<void> {
  const { call, ids, isns, result } = context;
  const id = context.requiredCommandId();
  const earlier = positionOf(context, id, "values");
  const turns =
    earlier &&
    (call.option2 === "D" || call.option2 === "A") &&
    (call.option2 === "D") !== earlier.descending;
  const sequence = turns ? turnedRound(earlier) : (earlier ?? startSequence(context, "values"));
  const wantsIsns = call.option2 === "I" && context.partitioning.edition === "mainframe";
  if (wantsIsns && isns.isExtreme)
    throw notRouted("unsupported", "the ISNs of an extreme file do not fit L9's option I");
  // Option I is chosen call by call, and reads upwards as a blank option does.
  if (sequence.start.option2 !== "D") sequence.start.option2 = wantsIsns ? "I" : "";
  const reader = new Reader(context, false);
  const { delivery } = reader;
  const merge = await Merge.of(context, reader, sequence, "records");

  let ended = false;
  const deliverNext = async (): Promise<boolean> => {
    const items = (await merge.take()).sort((a, b) => a.partition.id - b.partition.id);
    const [first] = items;
    if (!first) return false;
    const count = items.reduce((sum, { isnQuantity }) => sum + isnQuantity, 0);
    delivery.add(
      wantsIsns ? [items.map((item) => isnsIn(context, item)).join("")] : first.values,
      first.isn,
      count,
    );
    sequence.place = { key: first.key, isn: first.isn };
    if (delivery.count > 1) return true;
    result.isn = first.isn;
    result.isnQuantity = count;
    // Under multifetch the ISN lower limit is the caller's cap, which it sends again.
    if (!delivery.multifetch) result.isnLowerLimit = isns.isnOf(first.partition, first.lowestIsn);
    return true;
  };
  const onEnd = (): void => {
    ended = true;
    ids.positions.delete(id);
  };
  await reader.readOn(deliverNext, onEnd).catch((error: unknown) => {
    if (!wantsIsns || !isResponse(error, Response.recordBufferTooShort)) throw error;
    throw new ResponseError(error.response, "the value's ISNs do not fit the record buffer", {
      buffer: "R",
      subcode: VISTA_SUBCODE,
    });
  });
  if (!ended) ids.positions.set(id, sequence);
}

function isnsIn({ router, source, call, isns }: PartitionedCall, { partition, values }: Item): ByteString {
  const { littleEndian } = router.openings.encodingOf(source, call) ?? call.encoding;
  const bytes = fromByteString(values[0] ?? "");
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; at += 4)
    words.setUint32(at, isns.isnOf(partition, words.getUint32(at, littleEndian)), littleEndian);
  return toByteString(bytes);
}
