import { create, toBinary } from "@bufbuild/protobuf";
import {
  type CommandEvent,
  CommandEventSchema,
  CommandLogBatchSchema,
} from "@inverta/api/review/v1/command_log";
import type { NatsLink } from "@inverta/service";
import type { Outcome } from "./calls/call.ts";
import type { CallContext } from "./calls/call-context.ts";
import type { Command } from "./commands/command-table.ts";

const batchEventsMax = 2000;
const batchMsMax = 250;
const uint32Max = 0xffff_ffff;

/** Sends an event for every call to Review, in batches, without ever waiting. */
export class CommandLog {
  readonly #nats: NatsLink;
  readonly #database: number;
  readonly #run: number;
  #events: CommandEvent[] = [];
  #fileNames: Record<number, string> = {};
  #baseTimeMs = 0;
  #timer: NodeJS.Timeout | undefined;
  #sequence = 1;
  #dropped = 0;

  constructor(nats: NatsLink, database: number, run: number) {
    this.#nats = nats;
    this.#database = database;
    this.#run = run;
  }

  add(context: CallContext, command: Command | undefined, outcome: Outcome, traceId = ""): void {
    const { call, nucleus } = context;
    const { result, failure, durationMicros } = outcome;
    const nowMs = Date.now();
    if (this.#timer === undefined) {
      this.#baseTimeMs = nowMs;
      this.#timer = setTimeout(() => this.send(), batchMsMax);
    }
    const file = command?.kind === "record" || command?.kind === "search" ? call.file : 0;
    const name = nucleus.files.get(file)?.definition.name;
    if (name) this.#fileNames[file] = name;
    this.#events.push(
      create(CommandEventSchema, {
        timeOffsetMicros: clamp((nowMs - this.#baseTimeMs) * 1000),
        command: command ? call.command : "??",
        file,
        response: failure?.response ?? 0,
        subcode: failure?.subcode ?? 0,
        isn: clamp(result.isn ?? call.isn),
        isnQuantity: command?.kind === "search" ? (result.isnQuantity ?? 0) : 0,
        durationMicros: clamp(durationMicros),
        associatorIos: context.associatorIos,
        dataIos: context.dataIos,
        workIos: context.workIos,
        traceId,
      }),
    );
    if (this.#events.length >= batchEventsMax) this.send();
  }

  send(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const events = this.#events;
    if (events.length === 0) return;
    const batch = create(CommandLogBatchSchema, {
      database: this.#database,
      nucleus: BigInt(this.#run),
      droppedTotal: BigInt(this.#dropped),
      fileNames: this.#fileNames,
      baseTimeMicros: BigInt(this.#baseTimeMs * 1000),
      firstSequence: BigInt(this.#sequence),
    });
    batch.events = events;
    const subject = `inverta.commandlog.${this.#database}`;
    const sent =
      this.#nats.isConnected && this.#nats.publish(subject, toBinary(CommandLogBatchSchema, batch));
    if (!sent) this.#dropped += events.length;
    this.#sequence += events.length;
    this.#events = [];
    this.#fileNames = {};
  }
}

function clamp(value: number): number {
  return Math.max(0, Math.min(Math.round(value), uint32Max));
}
