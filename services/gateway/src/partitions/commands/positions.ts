import { Response, ResponseError } from "@inverta/call";
import type { ByteString } from "@inverta/encoding";
import type { Position, Sequence } from "../command-ids.ts";
import type { PartitionedCall } from "../partitioned-call.ts";

/** The sequence that the command ID stands for, if it has one, provided that it is of this kind and file. */
export function positionOf<Kind extends Position["kind"]>(
  { ids, call }: PartitionedCall,
  id: ByteString,
  kind: Kind,
): (Position & { kind: Kind }) | undefined {
  const position = ids.positions.get(id);
  if (position && position.kind !== kind)
    throw new ResponseError(
      Response.commandIdMisused,
      "this command ID belongs to a sequence of another command",
      { subcode: 3 },
    );
  if (!position || position.file === call.file) return position as (Position & { kind: Kind }) | undefined;
  const message = `this command ID is reading file ${position.file}`;
  throw kind === "physical"
    ? new ResponseError(Response.fileChanged, message)
    : new ResponseError(Response.commandIdMisused, message, { subcode: 7 });
}

export function startSequence({ call, ids }: PartitionedCall, kind: Sequence["kind"]): Sequence {
  const { option2, values } = call;
  // Without one of these options, L3 does not look at the search buffer.
  const searches = kind === "values" || (option2 !== "" && "ADV".includes(option2));
  const start = {
    additions1: call.additions1.slice(0, 2),
    option2,
    search: searches ? call.search : "",
    values,
    isn: kind === "logical" ? call.isn : 0,
  };
  return {
    kind,
    file: call.file,
    start,
    place: undefined,
    descending: option2 === "D",
    turned: false,
    slot: ids.nextSlot(),
  };
}

export function turnedRound(sequence: Sequence): Sequence {
  return { ...sequence, descending: !sequence.descending, turned: true };
}
