import { sleep } from "@inverta/service";
import type { CallContext } from "../calls/call-context.ts";
import type { Claim } from "../holds/hold-queue.ts";
import type { Nucleus } from "../nucleus.ts";

interface Pause {
  readonly files: ReadonlySet<number>;
  /** No transaction starts anywhere, for those that come to a paused file by way of another. */
  readonly isWide: boolean;
  /** The files have no uncommitted change, and get none. */
  isClosed: boolean;
  readonly ended: PromiseWithResolvers<void>;
}

/** How long the first attempt lets new transactions wait for open ones. Each further one doubles it. */
const firstWindowMs = 250;
const windowMsMax = 4000;
const narrowAttempts = 2;
const pollMs = 2;

/**
 * Finds a moment at which a file has no uncommitted change, and keeps it so briefly. Users wait, and get no error.
 *
 * While open transactions finish, only sessions that hold nothing wait. Nobody can be waiting for those, so no
 * deadlock arises. Once the file is closed every update waits, but then the change needs nothing from any user.
 * Holds on unchanged records are no obstacle: they go by file number and ISN, and so outlast the change.
 */
export class FilePauses {
  readonly #nucleus: Nucleus;
  readonly #updates = new Set<CallContext>();
  #pause: Pause | undefined;

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  /** Runs an update command, which has not looked its file up yet. */
  async update(context: CallContext, run: (context: CallContext) => Promise<void>): Promise<void> {
    for (let pause = this.#pause; pause && bars(pause, context, true); pause = this.#pause) {
      await pause.ended.promise;
      context.proceed();
    }
    this.#updates.add(context);
    try {
      await run(context);
    } finally {
      this.#updates.delete(context);
    }
  }

  /** What a hold must wait for, if it would start a transaction. */
  beforeHold(context: CallContext): Promise<void> | undefined {
    const pause = this.#pause;
    return pause && !this.#updates.has(context) && bars(pause, context, false)
      ? pause.ended.promise
      : undefined;
  }

  /**
   * Runs `work` with the files closed and their tables current. Gives undefined if their transactions did not end
   * in time; try again later, counting `attempt` from 0. One pause at a time.
   */
  async attempt<Result>(
    numbers: readonly number[],
    attempt: number,
    signal: AbortSignal,
    work: () => Promise<Result>,
  ): Promise<Result | undefined> {
    const files = this.#withRelated(numbers);
    const windowMs = Math.min(firstWindowMs * 2 ** attempt, windowMsMax);
    const startedMs = performance.now();
    // A transaction that has lasted this long is unlikely to end in time, so nobody is made to wait for it.
    const isOld = ({ holder }: Claim): boolean => startedMs - holder.session.transaction.startedMs > windowMs;
    if (this.#changedRecords(files).some(isOld)) return undefined;
    const ended = Promise.withResolvers<void>();
    const pause: Pause = { files, isWide: attempt >= narrowAttempts, isClosed: false, ended };
    this.#pause = pause;
    try {
      while (this.#isBusy(files)) {
        if (performance.now() - startedMs > windowMs) return undefined;
        await sleep(pollMs, signal);
      }
      pause.isClosed = true;
      await this.#nucleus.flushBuffers(signal);
      return await work();
    } finally {
      this.#pause = undefined;
      ended.resolve();
    }
  }

  #isBusy(files: ReadonlySet<number>): boolean {
    return (
      this.#updates.values().some(({ call }) => files.has(call.file)) ||
      this.#changedRecords(files).some(() => true)
    );
  }

  *#changedRecords(files: ReadonlySet<number>): Generator<Claim> {
    for (const file of files)
      for (const { claims } of this.#nucleus.holds.inFile(file)) yield* claims.filter(({ needed }) => needed);
  }

  /** An update can reach a file through an expanded file's anchor, or through a chain of constraints. */
  #withRelated(numbers: readonly number[]): Set<number> {
    const { files } = this.#nucleus;
    const related = new Set(numbers);
    // A set's iteration also visits what is added on the way.
    for (const number of related) {
      const file = files.get(number);
      for (const member of file ? files.chainOf(file) : []) related.add(member.number);
      for (const { primaryFile } of file?.layout.constraints ?? []) related.add(primaryFile);
      for (const reference of files.relations.referringTo(number)) related.add(reference.file);
    }
    return related;
  }
}

function bars(
  { files, isWide, isClosed }: Pause,
  { call, session }: CallContext,
  updating: boolean,
): boolean {
  const starts = session.transaction.holder.claims.size === 0;
  if (isClosed) return (updating || starts) && files.has(call.file);
  return starts && (isWide || files.has(call.file));
}
