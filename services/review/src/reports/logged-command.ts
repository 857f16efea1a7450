import type { Caller, CommandEvent, CommandLogBatch } from "@inverta/api/review/v1/command_log";
import type { Clock } from "./clock.ts";

/** One call, with all that a field can be read from. */
export interface LoggedCommand {
  readonly batch: CommandLogBatch;
  readonly event: CommandEvent;
  readonly caller: Caller | undefined;
  readonly clock: Clock;
  readonly sequence: number;
  readonly timeMicros: number;
  /** The shortest successful run of this command code in this database so far. */
  readonly shortestMicros: number;
  /** 0 unless the client reported the call. */
  readonly roundTripMicros: number;
}

/** Who held the record that the call met. */
export function holderOf({ batch, event }: LoggedCommand): Caller | undefined {
  return event.holdConflict && batch.callers[event.holdConflict.holder];
}

export function totalMicrosOf({ event }: LoggedCommand): number {
  return event.queueMicros + event.durationMicros;
}
