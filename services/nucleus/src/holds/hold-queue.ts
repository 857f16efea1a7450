import type { Gauge } from "../measures/gauge.ts";
import type { Session } from "../sessions/session.ts";

/** A user of the hold queue. */
export class Holder {
  session: Session;
  readonly claims = new Set<Claim>();
  waiting: Waiter | undefined;

  constructor(session: Session) {
    this.session = session;
  }
}

/** One holder's share in a hold. It ends when it is neither lasting nor borrowed. */
export interface Claim {
  readonly hold: Hold;
  readonly holder: Holder;
  /** Kept until the transaction ends or RI. */
  lasting: boolean;
  /** Commands and read sequences that are using it for the moment. */
  borrowers: number;
  /** The holder has changed the record or a reference to it, so the hold cannot be given up early. */
  needed: boolean;
  /** Of the first sampled call that asked for it. */
  traceparent: string | undefined;
}

export interface Hold {
  readonly file: number;
  readonly isn: number;
  exclusive: boolean;
  readonly claims: Claim[];
  readonly waiters: Waiter[];
}

export interface Waiter extends PromiseWithResolvers<Claim> {
  readonly hold: Hold;
  readonly holder: Holder;
  readonly exclusive: boolean;
  readonly traceparent: string | undefined;
  readonly startedMs: number;
}

export interface HoldRequest {
  file: number;
  isn: number;
  exclusive: boolean;
  wait: boolean;
  traceparent: string | undefined;
}

/** "upgrade-deadlock" is two sharers that both want the record for themselves. */
export type Refusal = "held" | "deadlock" | "upgrade-deadlock";

/** Record holds, shared or exclusive, granted first come first served. */
export class HoldQueue {
  readonly #files = new Map<number, Map<number, Hold>>();
  readonly #onFileFree: (file: number) => void;
  readonly #gauge: Gauge;
  readonly #waiters = new Set<Waiter>();
  #holders = 0;

  constructor(gauge: Gauge, onFileFree: (file: number) => void) {
    this.#gauge = gauge;
    this.#onFileFree = onFileFree;
  }

  get size(): number {
    return this.#gauge.entries;
  }

  /** Oldest first. */
  get waiters(): ReadonlySet<Waiter> {
    return this.#waiters;
  }

  /** How many hold a record. */
  get holders(): number {
    return this.#holders;
  }

  /** 0 stands for all files. */
  *inFile(file: number): Generator<Hold> {
    for (const [number, holds] of this.#files) if (!file || number === file) yield* holds.values();
  }

  heldInFile(file: number): number {
    return this.#files.get(file)?.size ?? 0;
  }

  isHeld(file: number, isn: number): boolean {
    return this.#files.get(file)?.has(isn) ?? false;
  }

  claimOf(holder: Holder, file: number, isn: number): Claim | undefined {
    const hold = this.#files.get(file)?.get(isn);
    return hold && claimOn(hold, holder);
  }

  /** The oldest claim of another on a record that this holder could not have at once. */
  blockerOf(holder: Holder, file: number, isn: number): Claim {
    const claims = this.#files.get(file)?.get(isn)?.claims;
    const blocker = claims?.find((claim) => claim.holder !== holder);
    if (!blocker) throw new Error(`no other user holds ISN ${isn} of file ${file}`);
    return blocker;
  }

  /** The claim comes borrowed once: mark it lasting or not, then `giveBack`. A hold is never weakened by this. */
  acquire(holder: Holder, request: HoldRequest): Claim | Promise<Claim> | Refusal {
    const { file, isn, exclusive, wait, traceparent } = request;
    const hold = this.#holdOn(file, isn);
    const owned = claimOn(hold, holder) !== undefined;
    if (isCompatible(hold, holder, exclusive) && (owned || hold.waiters.length === 0)) {
      return this.#grant(hold, holder, request);
    }
    if (!wait) return "held";
    if (leadsTo(hold, holder)) {
      const twoUpgrades = owned && hold.waiters.some((waiter) => claimOn(hold, waiter.holder));
      return twoUpgrades ? "upgrade-deadlock" : "deadlock";
    }
    const waiter = {
      ...Promise.withResolvers<Claim>(),
      hold,
      holder,
      exclusive,
      traceparent,
      startedMs: performance.now(),
    };
    // Those in the queue wait for this holder anyway, so behind them an upgrade would wait for ever.
    if (owned) hold.waiters.unshift(waiter);
    else hold.waiters.push(waiter);
    holder.waiting = waiter;
    this.#waiters.add(waiter);
    return waiter.promise;
  }

  giveBack(claim: Claim): void {
    if (--claim.borrowers === 0 && !claim.lasting) this.release(claim);
  }

  release(claim: Claim): void {
    const { hold, holder } = claim;
    if (!holder.claims.delete(claim)) return;
    if (holder.claims.size === 0) this.#holders--;
    hold.claims.splice(hold.claims.indexOf(claim), 1);
    hold.exclusive = false;
    this.#serveWaiters(hold);
  }

  /** Turns an exclusive hold into a shared one. */
  share({ hold }: Claim): void {
    hold.exclusive = false;
    this.#serveWaiters(hold);
  }

  /** Ends the holder's wait, if it has one, with this error. */
  interrupt(holder: Holder, error: Error): void {
    const waiter = holder.waiting;
    if (!waiter) return;
    this.#dequeue(waiter);
    waiter.reject(error);
    this.#serveWaiters(waiter.hold);
  }

  #holdOn(file: number, isn: number): Hold {
    let holds = this.#files.get(file);
    if (!holds) {
      holds = new Map();
      this.#files.set(file, holds);
    }
    let hold = holds.get(isn);
    if (!hold) {
      hold = { file, isn, exclusive: false, claims: [], waiters: [] };
      holds.set(isn, hold);
      this.#gauge.add(1);
    }
    return hold;
  }

  #grant(hold: Hold, holder: Holder, { exclusive, traceparent }: HoldRequest | Waiter): Claim {
    let claim = claimOn(hold, holder);
    if (!claim) {
      claim = { hold, holder, lasting: false, borrowers: 0, needed: false, traceparent };
      hold.claims.push(claim);
      if (holder.claims.add(claim).size === 1) this.#holders++;
    }
    hold.exclusive ||= exclusive;
    claim.traceparent ??= traceparent;
    claim.borrowers++;
    return claim;
  }

  #dequeue(waiter: Waiter): void {
    waiter.hold.waiters.splice(waiter.hold.waiters.indexOf(waiter), 1);
    waiter.holder.waiting = undefined;
    this.#waiters.delete(waiter);
  }

  #serveWaiters(hold: Hold): void {
    for (
      let next = hold.waiters[0];
      next && isCompatible(hold, next.holder, next.exclusive);
      next = hold.waiters[0]
    ) {
      this.#dequeue(next);
      next.resolve(this.#grant(hold, next.holder, next));
    }
    if (hold.claims.length > 0) return;
    const holds = this.#files.get(hold.file);
    holds?.delete(hold.isn);
    this.#gauge.add(-1);
    if (holds?.size === 0) this.#onFileFree(hold.file);
  }
}

function claimOn(hold: Hold, holder: Holder): Claim | undefined {
  return hold.claims.find((claim) => claim.holder === holder);
}

function isCompatible(hold: Hold, holder: Holder, exclusive: boolean): boolean {
  return (!exclusive && !hold.exclusive) || hold.claims.every((claim) => claim.holder === holder);
}

/** Whether waiting for this hold means waiting for oneself. A waiter waits, in the end, for all of a hold's owners. */
function leadsTo(wanted: Hold, requester: Holder): boolean {
  const owners = new Set(wanted.claims.map((claim) => claim.holder));
  owners.delete(requester);
  // A set's iteration also visits what is added on the way.
  for (const owner of owners) {
    for (const { holder } of owner.waiting?.hold.claims ?? []) {
      if (holder === requester) return true;
      owners.add(holder);
    }
  }
  return false;
}
