/** A user of the hold queue. */
export class Holder {
  readonly claims = new Set<Claim>();
  waiting: Waiter | undefined;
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
}

interface Hold {
  readonly file: number;
  readonly isn: number;
  exclusive: boolean;
  readonly claims: Claim[];
  readonly waiters: Waiter[];
}

interface Waiter extends PromiseWithResolvers<Claim> {
  readonly hold: Hold;
  readonly holder: Holder;
  readonly exclusive: boolean;
}

export interface HoldRequest {
  file: number;
  isn: number;
  exclusive: boolean;
  wait: boolean;
}

/** "upgrade-deadlock" is two sharers that both want the record for themselves. */
export type Refusal = "held" | "deadlock" | "upgrade-deadlock";

/** Record holds, shared or exclusive, granted first come first served. */
export class HoldQueue {
  readonly #files = new Map<number, Map<number, Hold>>();
  readonly #onFileFree: (file: number) => void;
  #size = 0;
  #waiting = 0;

  constructor(onFileFree: (file: number) => void) {
    this.#onFileFree = onFileFree;
  }

  get size(): number {
    return this.#size;
  }

  get waiting(): number {
    return this.#waiting;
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

  /** The claim comes borrowed once: mark it lasting or not, then `giveBack`. A hold is never weakened by this. */
  acquire(holder: Holder, { file, isn, exclusive, wait }: HoldRequest): Claim | Promise<Claim> | Refusal {
    const hold = this.#holdOn(file, isn);
    const owned = claimOn(hold, holder) !== undefined;
    if (isCompatible(hold, holder, exclusive) && (owned || hold.waiters.length === 0)) {
      return grant(hold, holder, exclusive);
    }
    if (!wait) return "held";
    if (leadsTo(hold, holder)) {
      const twoUpgrades = owned && hold.waiters.some((waiter) => claimOn(hold, waiter.holder));
      return twoUpgrades ? "upgrade-deadlock" : "deadlock";
    }
    const waiter = { ...Promise.withResolvers<Claim>(), hold, holder, exclusive };
    // Those in the queue wait for this holder anyway, so behind them an upgrade would wait for ever.
    if (owned) hold.waiters.unshift(waiter);
    else hold.waiters.push(waiter);
    holder.waiting = waiter;
    this.#waiting++;
    return waiter.promise;
  }

  giveBack(claim: Claim): void {
    if (--claim.borrowers === 0 && !claim.lasting) this.release(claim);
  }

  release(claim: Claim): void {
    const { hold, holder } = claim;
    if (!holder.claims.delete(claim)) return;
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
      this.#size++;
    }
    return hold;
  }

  #dequeue(waiter: Waiter): void {
    waiter.hold.waiters.splice(waiter.hold.waiters.indexOf(waiter), 1);
    waiter.holder.waiting = undefined;
    this.#waiting--;
  }

  #serveWaiters(hold: Hold): void {
    for (
      let next = hold.waiters[0];
      next && isCompatible(hold, next.holder, next.exclusive);
      next = hold.waiters[0]
    ) {
      this.#dequeue(next);
      next.resolve(grant(hold, next.holder, next.exclusive));
    }
    if (hold.claims.length > 0) return;
    const holds = this.#files.get(hold.file);
    holds?.delete(hold.isn);
    this.#size--;
    if (holds?.size === 0) this.#onFileFree(hold.file);
  }
}

function claimOn(hold: Hold, holder: Holder): Claim | undefined {
  return hold.claims.find((claim) => claim.holder === holder);
}

function isCompatible(hold: Hold, holder: Holder, exclusive: boolean): boolean {
  return (!exclusive && !hold.exclusive) || hold.claims.every((claim) => claim.holder === holder);
}

function grant(hold: Hold, holder: Holder, exclusive: boolean): Claim {
  let claim = claimOn(hold, holder);
  if (!claim) {
    claim = { hold, holder, lasting: false, borrowers: 0, needed: false };
    hold.claims.push(claim);
    holder.claims.add(claim);
  }
  hold.exclusive ||= exclusive;
  claim.borrowers++;
  return claim;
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
