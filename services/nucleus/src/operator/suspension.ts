import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { UserNoteSchema } from "@inverta/api/plog/v1/log_entry";
import { activeTraceparent, Wakeup } from "@inverta/service";
import type { Nucleus } from "../nucleus.ts";
import type { Session } from "../sessions/session.ts";

/** Keeps new transactions waiting, so that there is a stretch of time without any. */
export class Suspension {
  /** Ends the wait of each session that has one. */
  readonly waiting = new Map<Session, () => void>();
  readonly #nucleus: Nucleus;
  #state: "off" | "draining" | "quiet" = "off";
  #timer: NodeJS.Timeout | undefined;

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  get isOn(): boolean {
    return this.#state !== "off";
  }

  /** Returns when transactions resume. Throws if the session is stopped first. */
  async wait(session: Session): Promise<void> {
    while (this.isOn && !session.interruption) {
      await new Promise<void>((resolve) => this.waiting.set(session, resolve));
      this.waiting.delete(session);
    }
    if (session.interruption) throw session.interruption;
  }

  async suspend(
    { waitMs, resumeMs }: { waitMs: number; resumeMs: number },
    signal: AbortSignal,
  ): Promise<{ position: number; backedOut: number }> {
    if (this.isOn) throw new ConnectError("transactions are suspended already", Code.FailedPrecondition);
    this.#state = "draining";
    try {
      const backedOut = await drainTransactions(this.#nucleus, waitMs, signal);
      const { inDoubt } = this.#nucleus;
      await inDoubt.drain();
      if (inDoubt.all.size > 0) {
        const message =
          'a prepared transaction cannot be backed out; "inverta transaction list" shows those in doubt';
        throw new ConnectError(message, Code.FailedPrecondition);
      }
      const position = await this.#checkpoint("transactions suspended");
      await this.#nucleus.flushBuffers(signal);
      this.#state = "quiet";
      this.#timer = setTimeout(() => {
        this.#nucleus.log.warn("transactions resume, since nobody resumed them in time");
        this.resume().catch(() => {});
      }, resumeMs).unref();
      return { position, backedOut };
    } catch (error) {
      this.lift();
      throw error;
    }
  }

  /** Returns the checkpoint's position. */
  async resume(): Promise<number> {
    if (this.#state !== "quiet") {
      const message =
        "transactions are not suspended; if they were, they have resumed by themselves, and a copy made meanwhile is not to be trusted";
      throw new ConnectError(message, Code.FailedPrecondition);
    }
    const logged = this.#checkpoint("transactions resumed");
    this.lift();
    return logged;
  }

  lift(): void {
    clearTimeout(this.#timer);
    this.#state = "off";
    for (const wake of this.waiting.values()) wake();
  }

  #checkpoint(detail: string): Promise<number> {
    const value = create(UserNoteSchema, { command: detail, name: Buffer.from("SYNC") });
    return this.#nucleus.logWriter.append({ case: "userNote", value }, 100, activeTraceparent());
  }
}

/** Waits until no transaction is open or about to begin. Returns how many it backed out after `waitMs`. */
export async function drainTransactions(
  { users }: Nucleus,
  waitMs: number,
  signal: AbortSignal,
): Promise<number> {
  const isBusy = (session: Session): boolean => session.transaction.isOpen || session.writing;
  const deadlineMs = performance.now() + waitMs;
  const busy = new Set(users.all.values().filter(isBusy));
  const changed = new Wakeup();
  const watcher = (session: Session): void => {
    if (!isBusy(session) && busy.delete(session) && busy.size === 0) changed.notify();
  };
  users.watchers.add(watcher);
  try {
    if (busy.size > 0) await changed.wait(signal, Math.max(deadlineMs - performance.now(), 0));
    const late = [...busy];
    for (const session of late) users.interrupt(session, "stopped");
    while (busy.size > 0) await changed.wait(signal);
    return late.length;
  } finally {
    users.watchers.delete(watcher);
  }
}
