import { ClientEventSchema, CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import type { Caller } from "../sessions/caller.ts";
import type { Demand } from "./demand.ts";
import { type Finished, numbersOf, type Placing, writeBuffers, writeEvent } from "./event.ts";
import { WireWriter } from "./wire-writer.ts";

const field = numbersOf(CommandLogBatchSchema.field);
const clientField = numbersOf(ClientEventSchema.field);
const mapEntry = { key: 1, value: 2 };

const eventsMax = 2000;
/** Half of what NATS takes by default. */
const bytesMax = 512 * 1024;
/** More than an event with all its buffers, two callers with the longest names, and a file's name. */
const eventBytesMax = 64 * 1024;

/**
 * The repeated fields of a CommandLogBatch, encoded as they come. Protobuf lets fields come in any order,
 * so a caller or a file's name is written where it is first needed.
 */
export class Batch {
  /** Client events are not counted. */
  events = 0;
  /** The reading of `performance.now()` from which its events' times count. */
  baseMs = 0;
  readonly #wire = new WireWriter(bytesMax + eventBytesMax);
  readonly #callers = new Map<Caller, number>();
  readonly #files = new Set<number>();

  get isEmpty(): boolean {
    return this.#wire.length === 0;
  }

  get isFull(): boolean {
    return this.events >= eventsMax || this.#wire.length >= bytesMax;
  }

  add(finished: Finished, nowMs: number, demand: Demand | undefined): void {
    const wire = this.#wire;
    const placing = this.#place(finished, nowMs);
    const start = wire.begin(field.events);
    writeEvent(wire, finished, placing);
    if (demand?.wantsBuffers) writeBuffers(wire, finished, demand);
    wire.end(start);
    this.events++;
  }

  addRoundTrip(finished: Finished, nowMs: number, sequence: number, micros: number): void {
    const wire = this.#wire;
    const placing = this.#place(finished, nowMs);
    const outer = wire.begin(field.clientEvents);
    const inner = wire.begin(clientField.event);
    writeEvent(wire, finished, placing);
    wire.end(inner);
    wire.uint64(clientField.sequence, sequence);
    wire.uint32(clientField.roundTripMicros, micros);
    wire.end(outer);
  }

  /** The whole message, given the encoding of its other fields. The batch is empty afterwards. */
  take(head: Uint8Array): Uint8Array {
    const payload = Buffer.concat([head, this.#wire.written]);
    this.#wire.length = 0;
    this.#callers.clear();
    this.#files.clear();
    this.events = 0;
    return payload;
  }

  #place({ context }: Finished, nowMs: number): Placing {
    const { conflict, nucleus, fileNumber } = context;
    if (this.isEmpty) this.baseMs = nowMs;
    for (const file of conflict ? [fileNumber, conflict.file] : [fileNumber]) {
      if (!this.#files.has(file)) this.#nameFile(file, nucleus.files.get(file)?.definition.name);
    }
    return {
      timeOffsetMicros: (nowMs - this.baseMs) * 1000,
      caller: this.#indexOf(context.caller),
      holder: conflict ? this.#indexOf(conflict.holder) : 0,
    };
  }

  #nameFile(file: number, name: string | undefined): void {
    if (!name) return;
    this.#files.add(file);
    const start = this.#wire.begin(field.fileNames);
    this.#wire.uint32(mapEntry.key, file);
    this.#wire.text(mapEntry.value, name);
    this.#wire.end(start);
  }

  #indexOf(caller: Caller): number {
    let index = this.#callers.get(caller);
    if (index === undefined) {
      index = this.#callers.size;
      this.#callers.set(caller, index);
      this.#wire.message(field.callers, caller.bytes);
    }
    return index;
  }
}
