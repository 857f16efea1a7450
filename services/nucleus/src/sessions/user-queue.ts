import type { ClientNames } from "@inverta/api/call/v1/direct_call";
import { Response, ResponseError, textNames } from "@inverta/call";
import { hasRoom } from "@inverta/service";
import type { Nucleus } from "../nucleus.ts";
import { type BackoutCause, backoutResponse } from "./backout-causes.ts";
import { Client } from "./clients.ts";
import { CommandIds } from "./command-ids.ts";
import { isExclusive, usagesConflict } from "./file-list.ts";
import { Session, type SessionProfile } from "./session.ts";

/** All sessions, with their user IDs, exclusive files and inactivity limits. */
export class UserQueue {
  /** Told whenever a session's call or transaction may have ended. */
  readonly watchers = new Set<(session: Session) => void>();
  readonly #nucleus: Nucleus;
  readonly #sessions = new Set<Session>();
  readonly #byUserId = new Map<string, Session>();
  readonly #exclusiveUsers = new Map<number, Session>();
  #opened = 0;

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
  }

  get size(): number {
    return this.#sessions.size;
  }

  get all(): ReadonlySet<Session> {
    return this.#sessions;
  }

  /** A new session, or the response if there is no room for one. */
  add(client: Client = Client.unlimited()): Session | ResponseError {
    const { settings, holds, meters, run } = this.#nucleus;
    if (!hasRoom(settings.sessionsMax, this.#sessions.size + 1, client.sessions.size + 1)) {
      return new ResponseError(
        Response.userQueueFull,
        `the nucleus already has ${this.#sessions.size} of ${settings.sessionsMax} sessions, and this client ${client.sessions.size}`,
      );
    }
    let session: Session | undefined;
    const limit = (): number => session?.profile?.stored?.commandIdsMax || settings.commandIdsMax;
    const commandIds = new CommandIds(limit, meters, client.commandIds, (claim) => holds.giveBack(claim));
    session = new Session(++this.#opened, `${run}.${this.#opened}`, client, commandIds);
    client.sessions.add(session);
    this.#sessions.add(session);
    meters.userQueue.add(1);
    return session;
  }

  rename(session: Session, names: ClientNames): void {
    // The schema's parser keeps fields that it does not know, and they may be of any size.
    names.$unknown = undefined;
    session.names = names;
    const length = textNames.reduce((sum, key) => sum + names[key].length, names.userFields.join("").length);
    this.#count(session, "names", length);
  }

  /** Gives the session what its OP asked for, unless another session is in the way. */
  open(session: Session, profile: SessionProfile): void {
    const other = this.#byUserId.get(profile.userId);
    if (other && other !== session) {
      const message = `another session has the user ID ${profile.userId}`;
      throw this.#nucleus.edition === "mainframe"
        ? new ResponseError(Response.backedOut, message, { subcode: 64 })
        : new ResponseError(Response.openConflict, message, { subcode: 8 });
    }
    this.#checkFileList(session, profile);
    this.close(session);
    session.profile = profile;
    if (profile.userId) this.#byUserId.set(profile.userId, session);
    for (const [file, usage] of profile.fileList.usages)
      if (isExclusive(usage)) this.#exclusiveUsers.set(file, session);
  }

  /** Throws unless the session may read, or hold and update, the file. */
  checkFileUse(session: Session, file: number, updating: boolean): void {
    this.checkAvailable(session, file, updating);
    session.fileList.use(file, updating, this.#nucleus.edition);
  }

  /** Also for files that a constraint leads to, which need not be in the session's list. */
  checkAvailable(session: Session, file: number, updating: boolean): void {
    this.#nucleus.operator.locks.check(session, file);
    this.checkNotExclusive(session, file, updating);
  }

  checkNotExclusive(session: Session, file: number, updating: boolean): void {
    const owner = this.#exclusiveUsers.get(file);
    const usage = owner?.profile?.fileList.usages.get(file);
    if (usage && owner !== session && usagesConflict(usage, updating ? "UPD" : "ACC")) {
      throw new ResponseError(Response.fileUnavailable, `another session has file ${file} to itself`, {
        subcode: 10,
      });
    }
  }

  /** Makes the session as good as new. Its transaction must have ended. */
  close(session: Session): void {
    const { profile } = session;
    session.commandIds.releaseAll();
    session.profile = undefined;
    session.unopenedFiles = undefined;
    session.sequence = 0;
    session.etData = "";
    this.#count(session, "userData", 0);
    session.lastUserRead = undefined;
    clearTimeout(session.inactivityTimer);
    session.inactivityTimer = undefined;
    if (!profile) return;
    this.#byUserId.delete(profile.userId);
    for (const [file, usage] of profile.fileList.usages)
      if (isExclusive(usage)) this.#exclusiveUsers.delete(file);
  }

  /** Backs the session out and forgets it, once its running call is over. */
  end(session: Session): void {
    session.ended = true;
    this.interrupt(session, "stopped");
  }

  /** Backs the session out and closes it. Its client is told, with response 9, and may then start anew. */
  stop(session: Session): void {
    session.stopped = session.running;
    this.interrupt(session, "stopped");
    if (!session.running) this.close(session);
  }

  /** For limits that an operator has changed. */
  applyTimeLimits(): void {
    for (const session of this.#sessions) {
      this.#nucleus.transactions.restartTimer(session);
      clearTimeout(session.inactivityTimer);
      this.#watchInactivity(session);
    }
  }

  endAll(): void {
    for (const session of this.#sessions) this.end(session);
  }

  /** Backs the transaction out from outside. The waiting call, or else the next, gets response 9. */
  interrupt(session: Session, cause: BackoutCause): void {
    const response = backoutResponse(cause, this.#nucleus.edition);
    if (session.transaction.isOpen && !session.interruption) this.#nucleus.meters.systemCommands++;
    if (session.running) {
      // Only the running call touches the transaction, so the backout is left to its end.
      session.interruption ??= response;
      this.#nucleus.holds.interrupt(session.transaction.holder, response);
      this.#nucleus.operator.suspension.waiting.get(session)?.();
    } else {
      this.#nucleus.transactions.backOut(session);
      session.backedOut = response;
      if (session.ended) this.#remove(session);
      for (const watcher of this.watchers) watcher(session);
    }
  }

  /** For holds that went while the session had no transaction. Its next call gets response 9. */
  loseHolds(session: Session): void {
    session.backedOut = backoutResponse("stopped", this.#nucleus.edition);
  }

  callEnded(session: Session, nowMs: number): void {
    session.running = session.writing = false;
    session.lastActiveMs = nowMs;
    this.#count(session, "userData", session.etData.length + (session.profile?.userId.length ?? 0));
    const { interruption } = session;
    session.interruption = undefined;
    if (interruption && session.transaction.isOpen) {
      this.#nucleus.transactions.backOut(session);
      session.backedOut = interruption;
    }
    this.#nucleus.transactions.settle(session.transaction);
    if (session.stopped) this.close(session);
    session.stopped = false;
    for (const watcher of this.watchers) watcher(session);
    if (session.ended) this.#remove(session);
    else if (session.inactivityTimer === undefined && session.hasState) this.#watchInactivity(session);
  }

  #remove(session: Session): void {
    this.close(session);
    this.#count(session, "names", 0);
    session.client.sessions.delete(session);
    if (this.#sessions.delete(session)) this.#nucleus.meters.userQueue.add(-1);
  }

  #count({ counted }: Session, part: keyof Session["counted"], bytes: number): void {
    this.#nucleus.meters.userQueue.bytes += bytes - counted[part];
    counted[part] = bytes;
  }

  /** The timer is not moved at every call; when it fires, it sees how much time is left. */
  #watchInactivity(session: Session): void {
    const { settings } = this.#nucleus;
    const defaults = {
      "access-only": settings.accessInactivitySeconds,
      et: settings.inactivitySeconds,
      "exclusive-et": settings.exclusiveInactivitySeconds,
      exclusive: settings.exclusiveInactivitySeconds,
    };
    const { profile } = session;
    const limitMs = (profile?.inactivitySeconds || defaults[profile?.fileList.userType ?? "et"]) * 1000;
    const leftMs = session.lastActiveMs + limitMs - performance.now();
    session.inactivityTimer = undefined;
    if (session.running || !session.hasState) return;
    if (leftMs > 0) {
      session.inactivityTimer = setTimeout(() => this.#watchInactivity(session), leftMs);
      return;
    }
    this.interrupt(session, "inactivity");
    this.close(session);
    session.onInactive?.();
  }

  #checkFileList(session: Session, { fileList }: SessionProfile): void {
    for (const [file, usage] of fileList.usages) {
      const others = isExclusive(usage) ? this.#sessions : [this.#exclusiveUsers.get(file)];
      let conflict = isExclusive(usage) && this.#nucleus.holds.heldInFile(file) > 0;
      for (const other of others) {
        const theirs = other === session ? undefined : other?.profile?.fileList.usageOf(file);
        conflict ||= theirs !== undefined && usagesConflict(usage, theirs);
      }
      if (conflict) {
        throw new ResponseError(Response.openConflict, `another session's use of file ${file} conflicts`, {
          subcode: 1,
        });
      }
    }
  }
}
