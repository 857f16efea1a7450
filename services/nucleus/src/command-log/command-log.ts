import { create, toBinary } from "@bufbuild/protobuf";
import { CommandLogBatchSchema } from "@inverta/api/review/v1/command_log";
import { wallClockMicros } from "@inverta/call";
import type { Outcome } from "@inverta/call-server";
import type { NatsLink } from "@inverta/service";
import type { CallContext } from "../calls/call-context.ts";
import { statisticsOf } from "../measures/statistics.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Session } from "../sessions/session.ts";
import { Batch } from "./batch.ts";
import { type Demand, serveDemands } from "./demand.ts";
import type { Finished } from "./event.ts";

/** A call whose round trip its client has been asked for. */
export interface TimedCall extends Finished {
  sequence: number;
}

const batchMsMax = 250;
const silenceMsMax = 10_000;

/** Sends an event for every call to Review, in batches, without ever waiting. */
export class CommandLog {
  readonly #nucleus: Nucleus;
  readonly #nats: NatsLink;
  readonly #batch = new Batch();
  #demand: Demand | undefined;
  #timer: NodeJS.Timeout | undefined;
  /** Of the batch's first event. */
  #sequence = 1;
  #dropped = 0;

  constructor(nucleus: Nucleus, nats: NatsLink) {
    this.#nucleus = nucleus;
    this.#nats = nats;
  }

  get isOn(): boolean {
    const { commandLogging, natsUrl } = this.#nucleus.settings;
    return commandLogging && natsUrl !== undefined;
  }

  get dropped(): number {
    return this.#dropped;
  }

  /** Announces the run to Review, and follows its demands. */
  async run(signal: AbortSignal): Promise<void> {
    if (this.#nucleus.settings.natsUrl === undefined) return;
    const onDemand = (demand: Demand): void => {
      this.send();
      this.#demand = demand;
    };
    await serveDemands(
      this.#nats,
      this.#nucleus.database,
      { onListening: () => this.send(), onDemand },
      signal,
    );
  }

  /** Returns what `addRoundTrip` needs, if Review wants the call's round trip. */
  add(context: CallContext, outcome: Outcome, nowMs: number): TimedCall | undefined {
    if (!this.isOn) return undefined;
    if (this.#demand && nowMs >= this.#demand.lapsesMs) this.#demand = undefined;
    const finished = { context, outcome, recordsHeld: context.session.transaction.holder.claims.size };
    const sequence = this.#sequence + this.#batch.events;
    if (this.#batch.isEmpty) this.#sendIn(batchMsMax);
    this.#batch.add(finished, nowMs, this.#demand);
    if (this.#batch.isFull) this.send();
    return this.#demand?.clientTiming ? { ...finished, sequence } : undefined;
  }

  addRoundTrip(session: Session, micros: number): void {
    const { timedCall } = session;
    if (!timedCall) return;
    session.timedCall = undefined;
    if (this.#batch.isEmpty) this.#sendIn(batchMsMax);
    this.#batch.addRoundTrip(timedCall, performance.now(), timedCall.sequence, micros);
    if (this.#batch.isFull) this.send();
  }

  /** Sends what there is, if only the statistics. */
  send(): void {
    if (!this.isOn) return;
    const { database, databaseName, run } = this.#nucleus;
    const { events, isEmpty, baseMs } = this.#batch;
    const head = create(CommandLogBatchSchema, {
      database,
      databaseName,
      nucleus: BigInt(run),
      droppedTotal: BigInt(this.#dropped),
      baseTimeMicros: BigInt(wallClockMicros(isEmpty ? performance.now() : baseMs)),
      firstSequence: BigInt(this.#sequence),
      statistics: statisticsOf(this.#nucleus),
    });
    const payload = this.#batch.take(toBinary(CommandLogBatchSchema, head));
    if (!this.#nats.publish(`inverta.commandlog.${database}`, payload)) this.#dropped += events;
    this.#sequence += events;
    this.#sendIn(silenceMsMax);
  }

  #sendIn(delayMs: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.send(), delayMs).unref();
  }
}
