import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import type { CommandEvent, CommandLogBatch } from "@inverta/api/review/v1/command_log";
import { type LoggedCommands, LoggedCommandsSchema } from "@inverta/api/review/v1/log_files";
import { frameBlock } from "./log-format.ts";

const NOTHING = new Uint8Array();
const BUFFERS = [
  ["FB", "format"],
  ["RB", "record"],
  ["SB", "search"],
  ["VB", "value"],
  ["IB", "isn"],
] as const;

const payloads = new WeakMap<CommandLogBatch, Uint8Array>();

/** A batch that is logged whole need not be encoded again, which costs more than all counting. */
export function rememberPayload(batch: CommandLogBatch, payload: Uint8Array): void {
  payloads.set(batch, payload);
}

function isLoggedWhole(batch: CommandLogBatch, selected: number, buffers: readonly string[]): boolean {
  if (selected < batch.events.length || batch.clientEvents.length > 0) return false;
  return BUFFERS.every(
    ([name, kind]) => buffers.includes(name) || !batch.events.some((event) => event.buffers?.[kind].length),
  );
}

/** A block with the commands at these indexes of the batch's events, or of its client events. */
export function encodeCommands(
  batch: CommandLogBatch,
  indexes: readonly number[],
  options: { client: boolean; buffers: readonly string[]; dropped: number },
): Buffer {
  const { client, buffers, dropped } = options;
  const picked = <Item>(items: Item[]): Item[] => indexes.flatMap((index) => items[index] ?? []);
  const logged = create(LoggedCommandsSchema, {
    sequenceOffsets: client || indexes.length === batch.events.length ? [] : [...indexes],
    droppedCommands: BigInt(dropped),
  });
  const payload = payloads.get(batch);
  if (payload && isLoggedWhole(batch, indexes.length, buffers)) {
    const writer = new BinaryWriter().tag(LoggedCommandsSchema.field.batch.number, WireType.LengthDelimited);
    return frameBlock(writer.bytes(payload).raw(toBinary(LoggedCommandsSchema, logged)).finish());
  }
  logged.batch = {
    ...batch,
    events: client ? [] : picked(batch.events).map((event) => withBuffers(event, buffers)),
    clientEvents: client ? picked(batch.clientEvents) : [],
  };
  return frameBlock(toBinary(LoggedCommandsSchema, logged));
}

/** A buffer that travelled for another report must not reach the disk. */
function withBuffers(event: CommandEvent, names: readonly string[]): CommandEvent {
  if (!event.buffers) return event;
  const buffers = { ...event.buffers };
  for (const [name, kind] of BUFFERS) if (!names.includes(name)) buffers[kind] = NOTHING;
  return { ...event, buffers };
}

export function decodeCommands(payload: Uint8Array): LoggedCommands {
  return fromBinary(LoggedCommandsSchema, payload);
}

/** Batches without gaps, in which each command has the running number that it had when it was logged. */
export function* batchesOf({ batch, sequenceOffsets }: LoggedCommands): Generator<CommandLogBatch> {
  if (!batch) return;
  if (sequenceOffsets.length === 0) return yield batch;
  let start = 0;
  for (const [at, offset] of sequenceOffsets.entries()) {
    if (sequenceOffsets[at + 1] === offset + 1) continue;
    const firstSequence = batch.firstSequence + BigInt(offset - (at - start));
    yield { ...batch, firstSequence, events: batch.events.slice(start, at + 1) };
    start = at + 1;
  }
}
