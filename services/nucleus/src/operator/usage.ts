import type { MessageInitShape } from "@bufbuild/protobuf";
import { timestampFromMs } from "@bufbuild/protobuf/wkt";
import type { GetStatisticsResponseSchema, HoldEventSchema } from "@inverta/api/nucleus/v1/operator";
import { Response } from "@inverta/call";
import type { Outcome } from "@inverta/call-server";
import { InputError, quoteInput } from "@inverta/encoding";
import type { CallContext } from "../calls/call-context.ts";
import { poolsOf } from "../measures/statistics.ts";
import type { Nucleus } from "../nucleus.ts";
import type { Caller } from "../sessions/caller.ts";

type Tally = { calls: number; micros: number };

const counterNames = [
  ...["userCommands", "systemCommands", "throwbacks", "logicalReads", "cacheHits", "cacheMisses"],
  ...["associatorReads", "associatorWrites", "dataReads", "dataWrites", "workReads", "workWrites"],
  ...["bufferFlushes", "bufferWaits", "formatTranslations", "formatOverwrites"],
] as const;
const parts = ["commands", "files", "counters", "pools"];

/** The statistics that an operator reads and resets, and the event log. They need no other service. */
export class Usage {
  /** The oldest first. */
  readonly holdEvents: MessageInitShape<typeof HoldEventSchema>[] = [];
  readonly #nucleus: Nucleus;
  readonly #commands = new Map<string, Tally>();
  readonly #files = new Map<number, Tally>();
  /** The meters go on counting for Review, so a reset only notes where they stood. */
  readonly #zeros = new Map<string, number>();
  #resetMs: number | undefined;

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  count(context: CallContext, { failure, durationMicros }: Outcome): void {
    const { commandCode, fileNumber } = context;
    add(this.#commands, commandCode, durationMicros);
    if (this.#nucleus.files.get(fileNumber)) add(this.#files, fileNumber, durationMicros);
    if (failure?.response !== Response.holdUnavailable) return;
    const { conflict, call, caller } = context;
    const { file, isn } = conflict ?? call;
    const users = { affected: eventUser(caller), causing: conflict && eventUser(conflict.holder) };
    this.holdEvents.push({
      time: timestampFromMs(Date.now()),
      file,
      isn,
      subcode: failure.subcode,
      ...users,
    });
    this.holdEvents.splice(0, this.holdEvents.length - this.#nucleus.settings.holdEventsMax);
  }

  statistics(): MessageInitShape<typeof GetStatisticsResponseSchema> {
    const { meters } = this.#nucleus;
    return {
      startTime: timestampFromMs(meters.startTimeMs),
      resetTime: this.#resetMs ? timestampFromMs(this.#resetMs) : undefined,
      commands: usageOf(this.#commands),
      files: usageOf(this.#files),
      counters: Object.fromEntries(
        counterNames.map((name) => [name, BigInt(meters[name] - (this.#zeros.get(name) ?? 0))]),
      ),
      pools: poolsOf(this.#nucleus).map(({ name, gauge, capacity }) => ({
        name,
        size: BigInt(capacity),
        used: BigInt(gauge.entries),
        peak: BigInt(gauge.peak),
        peakTime: gauge.peakTimeMs ? timestampFromMs(gauge.peakTimeMs) : undefined,
      })),
    };
  }

  reset(chosen: string[]): void {
    const unknown = chosen.find((part) => !parts.includes(part));
    if (unknown !== undefined)
      throw new InputError(`${quoteInput(unknown)} is not one of ${parts.join(", ")}`);
    const wants = (part: string): boolean => chosen.length === 0 || chosen.includes(part);
    this.#resetMs = Date.now();
    if (wants("commands")) this.#commands.clear();
    if (wants("files")) this.#files.clear();
    if (wants("counters")) for (const name of counterNames) this.#zeros.set(name, this.#nucleus.meters[name]);
    if (wants("pools")) for (const { gauge } of poolsOf(this.#nucleus)) gauge.resetPeak();
  }
}

function add<Key>(tallies: Map<Key, Tally>, key: Key, micros: number): void {
  const tally = tallies.get(key);
  if (!tally) return void tallies.set(key, { calls: 1, micros });
  tally.calls++;
  tally.micros += micros;
}

function usageOf(tallies: Map<string | number, Tally>): Record<string, { calls: bigint; micros: bigint }> {
  return Object.fromEntries(
    Array.from(tallies, ([key, { calls, micros }]) => [
      key,
      { calls: BigInt(calls), micros: BigInt(micros) },
    ]),
  );
}

function eventUser({ session, userId, names: { job, user } }: Caller): object {
  return { session, userId, job, user };
}
