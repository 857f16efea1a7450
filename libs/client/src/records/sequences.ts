import { Response } from "@inverta/call";
import { type ByteString, toByteString } from "@inverta/encoding";
import { recordBufferBytesMax } from "@inverta/record";
import type { Call, Reply } from "../api/call.ts";
import type { Sequence, SequenceOptions } from "../api/record-file.ts";
import { checkNumber, type Operation } from "./file-access.ts";

/** One record or value of a batch. */
export interface Fetched {
  readonly bytes: ByteString;
  readonly isn: number;
  readonly count: number;
}

const batchSizeDefault = 100;
const batchSizeMax = 10_000;

export function sequence<Item>(iterate: () => AsyncGenerator<Item>): Sequence<Item> {
  return {
    [Symbol.asyncIterator]: iterate,
    async toArray() {
      const items: Item[] = [];
      for await (const item of iterate()) items.push(item);
      return items;
    },
  };
}

/** Runs `iterate` under a command ID of its own, which is freed however the loop ends. */
export async function* withCommandId<Item>(
  { access: { caller } }: Operation,
  iterate: (commandId: string) => AsyncGenerator<Item>,
): AsyncGenerator<Item> {
  const commandId = caller.takeCommandId();
  try {
    yield* iterate(commandId);
  } finally {
    await caller.releaseCommandId(commandId);
  }
}

/** Multifetches until the end or the limit. `advance` gives what the next call must differ in. */
export async function* fetchAll(
  operation: Operation,
  first: Call,
  { limit, batchSize, hold }: SequenceOptions & { hold?: unknown },
  advance: (reply: Reply, lastIsn: number) => Partial<Call>,
): AsyncGenerator<Fetched> {
  let left = checkNumber(limit ?? Number.MAX_SAFE_INTEGER, "limit", 0, Number.MAX_SAFE_INTEGER);
  // Records are held as they are fetched, so a batch would hold some that the loop never gets to.
  const size = checkNumber(batchSize ?? (hold ? 1 : batchSizeDefault), "batchSize", 1, batchSizeMax);
  let call: Call = {
    ...first,
    option1: first.option1 === "R" ? "O" : "M",
    recordBufferSize: recordBufferBytesMax,
  };
  while (left > 0) {
    call.multifetchBufferSize = 4 + 16 * Math.min(size, left);
    const reply = await operation.run(call, Response.endOfFile);
    if (reply.response === Response.endOfFile) return;
    if (call.commandId) operation.dependOnPlace();
    const bytes = toByteString(reply.recordBuffer);
    let offset = 0;
    let lastIsn = 0;
    for (const { response, length, isn: own, isnQuantity } of reply.multifetch) {
      if (response === Response.endOfFile) return;
      // An entry has no message. The next call starts at the same record, and fails with one.
      if (response !== Response.ok) break;
      // An extreme file has the high half of a record's ISN there.
      const isn = call.command === "L9" ? own : own + isnQuantity * 2 ** 32;
      yield { bytes: bytes.slice(offset, offset + length), isn, count: isnQuantity };
      offset += length;
      lastIsn = isn;
      left--;
    }
    call = { ...call, ...advance(reply, lastIsn) };
  }
}
