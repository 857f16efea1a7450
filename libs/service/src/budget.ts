/** How long work waits for room while none of its client's earlier work ends. */
const stallMsMax = 5000;

/** Below this much in use, a client may have whatever it asks for. */
export function freelyUsable(max: number): number {
  return max - Math.floor(max / 10);
}

/**
 * Whether a total has room, given what all clients and the asking one would then use. In its last tenth, a client
 * gets more only while it has less than is left. So one that asks without end leaves room for the others.
 */
export function hasRoom(max: number, used: number, own: number): boolean {
  return used <= freelyUsable(max) || own <= max - used;
}

/** Memory that all clients draw on. */
export class Budget {
  readonly bytesMax: number;
  bytes = 0;

  constructor(bytesMax: number) {
    this.bytesMax = bytesMax;
  }
}

/** One client's part of a budget. */
export class Share {
  readonly budget: Budget;
  #bytes = 0;
  readonly #waiting = new Set<{ bytes: number; resolve(isTaken: boolean): void }>();
  #stall: NodeJS.Timeout | undefined;

  constructor(budget: Budget) {
    this.budget = budget;
  }

  fits(bytes: number): boolean {
    return bytes <= 0 || hasRoom(this.budget.bytesMax, this.budget.bytes + bytes, this.#bytes + bytes);
  }

  take(bytes: number): boolean {
    if (!this.fits(bytes)) return false;
    this.add(bytes);
    return true;
  }

  /** Waits its turn for as long as the client's other work keeps ending. */
  takeSoon(bytes: number): true | Promise<boolean> {
    if (this.#waiting.size === 0 && this.take(bytes)) return true;
    this.#stall ??= setTimeout(() => this.#giveUp(), stallMsMax);
    return new Promise((resolve) => this.#waiting.add({ bytes, resolve }));
  }

  /** For memory that is in use whether it fits or not, and, if negative, to give some back. */
  add(bytes: number): void {
    this.#bytes += bytes;
    this.budget.bytes += bytes;
    if (bytes < 0 && this.#stall) this.#serve();
  }

  #serve(): void {
    for (const waiter of this.#waiting) {
      if (!this.take(waiter.bytes)) return;
      this.#waiting.delete(waiter);
      this.#stall?.refresh();
      waiter.resolve(true);
    }
    clearTimeout(this.#stall);
    this.#stall = undefined;
  }

  #giveUp(): void {
    this.#stall = undefined;
    for (const { bytes, resolve } of this.#waiting) resolve(this.take(bytes));
    this.#waiting.clear();
  }
}
