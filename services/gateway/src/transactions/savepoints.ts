import { isDeepStrictEqual } from "node:util";
import { Response, ResponseError } from "@inverta/call";
import { commandIdOf, type Outcome } from "@inverta/call-server";
import { type ByteString, fromByteString } from "@inverta/encoding";
import { type Branches, backedOut } from "./branches.ts";
import { type Ending, failed, isRefused } from "./endings.ts";

/** A transaction's savepoints. Each database numbers its own, and one that joined later goes back to its start. */
export class Savepoints {
  /** For each, from 1, its ID in the databases that were open then. */
  #marks: Map<number, number>[] = [];
  /** The database whose IDs the user's are, if all were set there alone. */
  #owner: number | undefined;

  areThoseOf(database: number): boolean {
    return this.#marks.length === 0 || this.#owner === database;
  }

  /** Follows calls that went to one database unread. */
  adopt(database: number, count: number): void {
    this.#owner = database;
    if (count < this.#marks.length) this.#marks.length = count;
    while (this.#marks.length < count) this.#marks.push(new Map([[database, this.#marks.length + 1]]));
  }

  clear(): void {
    this.#marks = [];
  }

  /** ET with option S. */
  async set(branches: Branches, { home, callFor }: Ending): Promise<Outcome> {
    const databases = branches.size > 0 ? branches.databases : [home];
    const outcomes = await Promise.all(
      databases.map((database) => branches.ask(database, callFor(database))),
    );
    const refused = outcomes.find(isRefused);
    if (refused) return refused;
    const mark = new Map(
      databases.map((database, index) => [database, idIn(outcomes[index]?.result.commandId)]),
    );
    if (!isDeepStrictEqual(mark, this.#marks.at(-1))) this.#marks.push(mark);
    this.#owner = undefined;
    return { ...(outcomes[0] as Outcome), result: { commandId: commandIdOf(this.#marks.length) } };
  }

  /** BT with option S. */
  async returnTo(branches: Branches, { home, callFor }: Ending): Promise<Outcome> {
    const id = idIn(callFor(home).commandId);
    if (id > this.#marks.length)
      return failed(
        new ResponseError(Response.commandIdMisused, `the transaction has no savepoint ${id}`, {
          subcode: 10,
        }),
      );
    const databases = branches.size > 0 ? branches.databases : [home];
    const outcomes = await Promise.all(
      databases.map((database) =>
        branches.ask(database, {
          ...callFor(database),
          commandId: commandIdOf(this.#marks[id - 1]?.get(database) ?? 0),
        }),
      ),
    );
    const refused = outcomes.find(isRefused);
    if (refused && !outcomes.every(isRefused)) {
      branches.loss ??= backedOut(
        `not every database could return to savepoint ${id} (${refused.failure?.message})`,
      );
      return failed(branches.loss);
    }
    if (!refused) this.#marks.length = id;
    return refused ?? (outcomes[0] as Outcome);
  }
}

function idIn(commandId: ByteString | undefined): number {
  return commandId ? fromByteString(commandId).readUInt32LE() : 0;
}
