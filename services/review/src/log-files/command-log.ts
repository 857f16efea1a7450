import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import type { CommandBuffers, CommandEvent, CommandLogBatch } from "@inverta/api/review/v1/command_log";
import { type LoggedCommands, LoggedCommandsSchema } from "@inverta/api/review/v1/log_files";
import { frameBlock } from "./log-format.ts";

const NOTHING = new Uint8Array();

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
  logged.batch = {
    ...batch,
    events: client ? [] : picked(batch.events).map((event) => withBuffers(event, buffers)),
    clientEvents: client ? picked(batch.clientEvents) : [],
  };
  return frameBlock(toBinary(LoggedCommandsSchema, logged));
}

/** A buffer that travelled for another report must not reach the disk. */
function withBuffers(event: CommandEvent, names: readonly string[]): CommandEvent {
  const sent = event.buffers;
  if (!sent) return event;
  const keep = (name: string, bytes: Uint8Array): Uint8Array => (names.includes(name) ? bytes : NOTHING);
  const buffers: CommandBuffers = {
    ...sent,
    format: keep("FB", sent.format),
    record: keep("RB", sent.record),
    search: keep("SB", sent.search),
    value: keep("VB", sent.value),
    isn: keep("IB", sent.isn),
  };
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
