import { create } from "@bufbuild/protobuf";
import {
  type LogEntry,
  type Preparation,
  PreparationSchema,
  PreparedBackoutSchema,
} from "@inverta/api/plog/v1/log_entry";
import { Response, ResponseError } from "@inverta/call";
import type { Prepare } from "@inverta/call-server";
import { toByteString } from "@inverta/encoding";
import { settlesWithin } from "@inverta/service";
import type { HoldSelection } from "../calls/hold-selection.ts";
import type { Nucleus } from "../nucleus.ts";
import { keeperFor, moveTransaction, restoreKeeper } from "./keepers.ts";
import type { Session } from "./session.ts";
import type { Commit } from "./transactions.ts";

/** This database's part of a transaction, between the two phases of its commit. */
export interface Prepared extends Prepare {
  readonly timeMs: number;
  /** It has the transaction meanwhile. */
  readonly keeper: Session;
  /** The session that prepared it. Undefined after a restart. */
  readonly origin: Session | undefined;
  readonly commit: Commit;
  readonly fateOf: HoldSelection["fateOf"];
  readonly ended: PromiseWithResolvers<void>;
  ending?: Promise<void>;
}

/** One list must hold them all, since a gateway takes whatever it lacks as ended. */
const preparedMax = 10_000;
/** Longer than gateways take to finish one that was left. */
const waitMsMax = 15_000;
const holdBytes = 16;

/**
 * Prepared transactions. Each leaves its session for a keeper that is not in the user queue, so no time limit,
 * operator, lost connection or stop can back it out. Only `complete` ends one.
 */
export class InDoubt {
  readonly #nucleus: Nucleus;
  readonly #byId = new Map<string, Prepared>();
  /** By user ID, or by the session if that has none. */
  readonly #byUser = new Map<string | Session, Prepared>();

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  /** Oldest first. */
  get all(): ReadonlyMap<string, Prepared> {
    return this.#byId;
  }

  /** Throws if `prepare` must not be called. */
  checkRoom({ id }: Prepare): void {
    if (!/^[\w-]{1,64}$/.test(id) || this.#byId.has(id))
      throw new ResponseError(Response.invalidCommand, "a prepared transaction needs an ID of its own");
    if (this.#byId.size >= preparedMax)
      throw new ResponseError(Response.noBufferSpace, `${preparedMax} transactions are in doubt already`);
  }

  /** Resolves once it is durable, with the sequence number that a commit will have. */
  async prepare(
    origin: Session,
    prepare: Prepare,
    request: Commit,
    fateOf: Prepared["fateOf"],
  ): Promise<number> {
    const { transactions } = this.#nucleus;
    const keeper = keeperFor(this.#nucleus, origin);
    const { holder, traceparent } = keeper.transaction;
    const { id, coordinator, databases } = prepare;
    const commit = { ...request, traceparent: request.traceparent ?? traceparent, globalId: id };
    const holds = [...holder.claims]
      .filter(({ lasting }) => lasting)
      .map(({ hold: { file, isn, exclusive }, needed }) => ({ file, isn: BigInt(isn), exclusive, needed }));
    const transaction = transactions.contentOf(keeper, commit);
    const value = create(PreparationSchema, { globalId: id, coordinator, databases, transaction, holds });
    this.#add({ id, coordinator, databases, timeMs: Date.now(), keeper, origin, commit, fateOf });
    await transactions.append(keeper, { case: "preparation", value }, commit, holds.length * holdBytes);
    return transaction.sequence;
  }

  /** Before the first call. */
  restore(entries: readonly LogEntry[]): void {
    for (const { content, timeMicros, traceparent } of entries) {
      const preparation = content.value as Preparation;
      const { globalId: id, coordinator, databases, transaction } = preparation;
      const etData = transaction?.etData && toByteString(transaction.etData);
      const closesSession = transaction?.closesSession ?? false;
      this.#add({
        id,
        coordinator,
        databases,
        timeMs: Number(timeMicros / 1000n),
        keeper: restoreKeeper(this.#nucleus, preparation),
        origin: undefined,
        commit: { etData, closesSession, traceparent: traceparent || undefined, globalId: id },
        fateOf: undefined,
      });
    }
  }

  /** Resolves once its end is durable, with whether this call brought that about. */
  async complete(id: string, commits: boolean, caller?: Session): Promise<boolean> {
    const prepared = this.#byId.get(id);
    if (!prepared) return false;
    const isFirst = !prepared.ending;
    prepared.ending ??= this.#end(prepared, commits, caller);
    await prepared.ending;
    return isFirst;
  }

  /** While one of its transactions is in doubt, nothing true can be said of a user's ET data and sequence number. */
  waitFor(user: string | Session): Promise<void> | undefined {
    const prepared = this.#byUser.get(typeof user === "string" ? user : userOf(user));
    if (!prepared) return undefined;
    return settlesWithin(waitMsMax, prepared.ended.promise).then(() => {
      if (this.#byId.has(prepared.id))
        throw new ResponseError(
          Response.databaseNotActive,
          `the user's transaction ${prepared.id} is still in doubt`,
        );
      return this.waitFor(user);
    });
  }

  /** Gives those that are prepared now some time to end. */
  async drain(): Promise<void> {
    await settlesWithin(waitMsMax, Promise.all(this.#byId.values().map(({ ended }) => ended.promise)));
  }

  #add(parts: Omit<Prepared, "ended">): void {
    const prepared = { ...parts, ended: Promise.withResolvers<void>() };
    this.#byId.set(prepared.id, prepared);
    this.#byUser.set(keyOf(prepared), prepared);
  }

  async #end(prepared: Prepared, commits: boolean, caller: Session | undefined): Promise<void> {
    const { transactions, logWriter, users } = this.#nucleus;
    const { id, keeper, origin, commit, fateOf } = prepared;
    if (commits) await transactions.commit(keeper, commit);
    else {
      // Its holds must outlast the entry, or a restart could find two prepared transactions with one record.
      const value = create(PreparedBackoutSchema, { globalId: id });
      await logWriter.append({ case: "preparedBackout", value }, 100, commit.traceparent);
      transactions.undo(keeper.transaction, () => true);
    }
    this.#byId.delete(id);
    this.#byUser.delete(keyOf(prepared));
    prepared.ended.resolve();
    const goesOn = commits && origin && !origin.ended && origin.profile === keeper.profile;
    if (goesOn && fateOf && caller === origin) {
      moveTransaction(keeper, origin);
      transactions.finish(origin, fateOf);
    } else {
      transactions.finish(keeper);
      // The session must not believe that it has kept holds.
      if (goesOn && fateOf) users.loseHolds(origin);
    }
    if (!goesOn) return;
    origin.sequence = keeper.sequence;
    origin.etData = keeper.etData;
    if (commit.closesSession) users.close(origin);
  }
}

function userOf(session: Session): string | Session {
  return session.profile?.userId || session;
}

function keyOf({ keeper, origin }: Prepared): string | Session {
  return keeper.profile?.userId || (origin ?? keeper);
}
