import { Code, ConnectError } from "@connectrpc/connect";
import { type FileUsage, Response, ResponseError } from "@inverta/call";
import type { OperatorLock } from "@inverta/catalog";
import type { Nucleus } from "../nucleus.ts";
import { type FileList, isExclusive } from "../sessions/file-list.ts";
import type { Session } from "../sessions/session.ts";

/** The locks that an operator has put on files. A utility's own lock is `OpenFile.locked`. */
export class OperatorLocks {
  readonly byFile: Map<number, OperatorLock>;
  readonly #nucleus: Nucleus;

  constructor(nucleus: Nucleus, stored: Map<string, OperatorLock>) {
    this.#nucleus = nucleus;
    this.byFile = new Map(Array.from(stored, ([file, lock]) => [Number(file), lock]));
  }

  /** Throws unless the session may use the file. */
  check(session: Session, file: number): void {
    const lock = this.byFile.get(file);
    if (!lock) return;
    if (lock === "non-exclusive" && isExclusive(session.profile?.fileList.usages.get(file))) return;
    if (lock === "advance" && holdsIn(session, this.#chainOf(file))) return;
    throw new ResponseError(Response.fileUnavailable, `an operator has locked file ${file}`, { subcode: 5 });
  }

  checkOpen(file: number, usage: FileUsage): void {
    const lock = this.byFile.get(file);
    if (!lock || (isExclusive(usage) && (lock === "non-exclusive" || lock === "advance"))) return;
    throw new ResponseError(Response.openConflict, `an operator has locked file ${file}`, { subcode: 1 });
  }

  /** Ends the locks that were waiting for such a user. */
  async opened({ usages }: FileList): Promise<void> {
    for (const [file, usage] of usages) {
      const lock = this.byFile.get(file);
      const awaited = lock === "advance" ? isExclusive(usage) : lock === "non-exclusive" && usage === "EXU";
      if (awaited) await this.#store(this.#chainOf(file), undefined);
    }
  }

  /** Returns how many transactions it backed out. */
  async set(file: number, lock: OperatorLock | undefined): Promise<number> {
    const { files, database, users } = this.#nucleus;
    if (!files.get(file) && (lock || !this.byFile.has(file)))
      throw new ConnectError(`database ${database} has no file ${file}`, Code.NotFound);
    if (lock === "advance" && this.byFile.has(file))
      throw new ConnectError(`file ${file} is locked already`, Code.FailedPrecondition);
    const chain = this.#chainOf(file);
    await this.#store(chain, lock);
    if (!lock || lock === "advance") return 0;
    const working = [...users.all].filter(
      (session) =>
        holdsIn(session, chain) &&
        !(lock === "non-exclusive" && isExclusive(session.profile?.fileList.usages.get(file))),
    );
    for (const session of working) users.interrupt(session, "stopped");
    return working.length;
  }

  async forget(file: number): Promise<void> {
    if (this.byFile.has(file)) await this.#store([file], undefined);
  }

  #chainOf(file: number): number[] {
    const { files } = this.#nucleus;
    const found = files.get(file);
    return found ? files.chainOf(found).map(({ number }) => number) : [file];
  }

  async #store(files: number[], lock: OperatorLock | undefined): Promise<void> {
    const { catalog, database } = this.#nucleus;
    await catalog.operations.write(database, "lock", new Map(files.map((file) => [String(file), lock])));
    for (const file of files) {
      if (lock) this.byFile.set(file, lock);
      else this.byFile.delete(file);
    }
  }
}

function holdsIn({ transaction: { holder } }: Session, files: number[]): boolean {
  const { claims, waiting } = holder;
  return (
    files.includes(waiting?.hold.file ?? 0) || claims.values().some(({ hold }) => files.includes(hold.file))
  );
}
