import type { CommandEvent, CommandLogBatch } from "@inverta/api/review/v1/command_log";
import type { Readings } from "../pulse/pulse.ts";
import { ReadingPairs } from "../pulse/readings.ts";
import type { Clock } from "./clock.ts";
import type { LoggedCommand } from "./logged-command.ts";
import { LossCounter } from "./loss-counter.ts";

const DATABASES_MAX = 256;
const COMMAND_CODE = /^([A-Z][A-Z0-9]|\?\?)$/;
const EXACT_MAX = BigInt(Number.MAX_SAFE_INTEGER);

/** A batch, made ready for any number of reports. */
export interface Arrival {
  readonly batch: CommandLogBatch;
  readonly commands: readonly LoggedCommand[];
  readonly clientCommands: readonly LoggedCommand[];
  /** Commands that this batch shows to be missing. */
  readonly dropped: number;
  readonly readings: Readings | undefined;
}

interface Database {
  readonly losses: LossCounter;
  readonly readings: ReadingPairs;
  readonly shortestMicros: Map<string, number>;
}

/** Checked before anything is counted, so that a batch counts whole or not at all. */
function checkBatch(batch: CommandLogBatch): void {
  if (batch.database === 0) throw new Error("the batch names no database");
  if ([batch.baseTimeMicros, batch.firstSequence, batch.droppedTotal].some((value) => value > EXACT_MAX)) {
    throw new Error("the batch's time or counts are out of range");
  }
  const index = batch.events.findIndex(({ command }) => !COMMAND_CODE.test(command));
  if (index >= 0) throw new Error(`event ${index + 1} has no valid command code`);
  if (batch.clientEvents.some(({ event }) => !COMMAND_CODE.test(event?.command ?? ""))) {
    throw new Error("a client event has no valid command code");
  }
}

/** Keeps the shortest successful run of each command code, and returns it for this one. */
function trackShortest(shortestMicros: Map<string, number>, event: CommandEvent): number {
  const shortest = shortestMicros.get(event.command);
  if (event.response !== 0 || (shortest !== undefined && shortest <= event.durationMicros))
    return shortest ?? 0;
  shortestMicros.set(event.command, event.durationMicros);
  return event.durationMicros;
}

/** Follows the command logs of several databases. */
export class CommandSource {
  readonly #clock: Clock;
  readonly #sinceMs = Date.now();
  readonly #databases = new Map<number, Database>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Those heard from. */
  get databases(): number[] {
    return [...this.#databases.keys()];
  }

  /** Throws if the batch is not valid. */
  read(batch: CommandLogBatch): Arrival {
    checkBatch(batch);
    const { losses, readings, shortestMicros } = this.#database(batch.database);
    const droppedBefore = losses.total;
    losses.observe(batch);
    const baseTimeMicros = Number(batch.baseTimeMicros);
    const firstSequence = Number(batch.firstSequence);
    const logged = (event: CommandEvent, sequence: number, roundTripMicros: number): LoggedCommand => ({
      batch,
      event,
      caller: batch.callers[event.caller],
      clock: this.#clock,
      sequence,
      timeMicros: baseTimeMicros + event.timeOffsetMicros,
      shortestMicros: trackShortest(shortestMicros, event),
      roundTripMicros,
    });
    return {
      batch,
      commands: batch.events.map((event, index) => logged(event, firstSequence + index, 0)),
      clientCommands: batch.clientEvents.map(({ event, sequence, roundTripMicros }) =>
        logged(event as CommandEvent, Number(sequence), roundTripMicros),
      ),
      dropped: losses.total - droppedBefore,
      readings: readings.next(batch),
    };
  }

  #database(number: number): Database {
    const known = this.#databases.get(number);
    if (known) return known;
    if (this.#databases.size >= DATABASES_MAX)
      throw new Error(`more than ${DATABASES_MAX} databases are sending`);
    const database = {
      losses: new LossCounter(),
      readings: new ReadingPairs(this.#sinceMs),
      shortestMicros: new Map(),
    };
    this.#databases.set(number, database);
    return database;
  }
}
