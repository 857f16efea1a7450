import { Code, ConnectError } from "@connectrpc/connect";
import type { SwitchRebuiltFileRequest } from "@inverta/api/nucleus/v1/nucleus";
import { FileEventKind } from "@inverta/api/plog/v1/log_entry";
import { InputError } from "@inverta/encoding";
import { GenerationReader } from "@inverta/store";
import { catchUp, RecordCopier, type UniqueConflict } from "@inverta/store/rebuild";
import type { Nucleus } from "../../nucleus.ts";
import { logFileEvents, type PlannedEvent, stateOf } from "../file-events.ts";
import { type ChangeRequest, type Plan, planChange } from "./plan.ts";

export interface Reservation {
  readonly request: ChangeRequest;
  readonly plan: Plan;
  /** The one to build for each step. */
  readonly generations: readonly number[];
  readonly switched: PromiseWithResolvers<void>;
  readonly unclaim: () => void;
  attempts: number;
}

export interface Switched {
  position?: number;
  conflicts?: UniqueConflict[];
}

/** Comparing tables keeps users waiting for long, so it is for a log that is trimmed faster than it is read. */
const attemptsBeforeComparing = 5;

/** Keeps a file's definition as it is while a utility rebuilds its tables beside the users, and then switches. */
export class Reservations {
  readonly #nucleus: Nucleus;
  /** By their first generations. */
  readonly #held = new Map<number, Reservation>();

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  /** End it with `release`. */
  reserve(request: ChangeRequest, signal: AbortSignal): Promise<Reservation> {
    const nucleus = this.#nucleus;
    return nucleus.maintenance.inTurn(async () => {
      await nucleus.flushBuffers(signal);
      const plan = await planChange(nucleus, request);
      if (!plan.rebuilds) throw new InputError("this change needs no new tables; make it with ChangeFile");
      const unclaim = nucleus.fileLocks.claim(plan.involved);
      const generations: number[] = [];
      const reservation = {
        request,
        plan,
        generations,
        unclaim,
        switched: Promise.withResolvers<void>(),
        attempts: 0,
      };
      try {
        for (const _ of plan.steps) generations.push(await nucleus.generations.reserve());
      } catch (error) {
        this.#end(reservation);
        throw error;
      }
      this.#held.set(generations[0] ?? 0, reservation);
      return reservation;
    });
  }

  /** A switch that has begun goes on, whatever became of the utility. */
  release(reservation: Reservation): Promise<void> {
    return this.#nucleus.maintenance.inTurn(async () => this.#end(reservation));
  }

  trySwitch({ generation, position, notUnique }: SwitchRebuiltFileRequest): Promise<Switched> {
    const { maintenance, fileLocks, signal } = this.#nucleus;
    return maintenance.inTurn(async () => {
      const reservation = this.#held.get(Number(generation));
      if (!reservation)
        throw new ConnectError(
          "the file's reservation has ended, so nothing was changed",
          Code.FailedPrecondition,
        );
      const outcome = await fileLocks.pauses.attempt(
        reservation.plan.involved,
        reservation.attempts++,
        signal,
        () => this.#switch(reservation, Number(position), notUnique),
      );
      return outcome ?? {};
    });
  }

  async #switch(reservation: Reservation, reached: number, notUnique: string[]): Promise<Switched> {
    const nucleus = this.#nucleus;
    const { catalog, database, hyperExits, signal } = nucleus;
    const { request, generations, attempts } = reservation;
    // A file that was defined meanwhile may depend on what is to go.
    const { steps, detail } = await planChange(nucleus, { ...request, notUnique });
    if (steps.length !== generations.length)
      throw new ConnectError(
        "the expanded file got another member, so nothing was changed",
        Code.FailedPrecondition,
      );
    const note = { detail, user: request.user, change: request.change.kind.case };
    const events: PlannedEvent[] = [];
    for (const [index, { file, next, layout }] of steps.entries()) {
      const state = { ...next, generation: generations[index] ?? 0 };
      const copier = new RecordCopier(file.definition, { file: next.file, layout }, hyperExits);
      const rebuild = {
        database,
        file: file.number,
        current: file.generation,
        next: state.generation,
        copier,
      };
      const last = await catchUp(catalog, rebuild, reached, {
        mayCompare: attempts > attemptsBeforeComparing,
        signal,
      });
      if (!last || last.conflicts.length > 0) return { conflicts: last?.conflicts };
      if (next.file === file.number) events.push({ kind: FileEventKind.REBUILT, state, ...note });
      else {
        const recordsLoaded = BigInt(await new GenerationReader(catalog.sql, state.generation).count());
        events.push(
          { kind: FileEventKind.RENUMBERED, state, previous: file, recordsLoaded, ...note },
          { kind: FileEventKind.DELETED, state: stateOf(file), ...note },
        );
      }
    }
    const position = await logFileEvents(nucleus, events);
    this.#end(reservation);
    reservation.switched.resolve();
    return { position };
  }

  #end({ generations, unclaim }: Reservation): void {
    this.#held.delete(generations[0] ?? 0);
    unclaim();
    for (const generation of generations) this.#nucleus.generations.settle(generation);
  }
}
