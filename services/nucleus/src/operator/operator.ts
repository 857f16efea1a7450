import { Code, ConnectError } from "@connectrpc/connect";
import { EndMode } from "@inverta/api/nucleus/v1/control";
import type { Catalog, OperatorLock } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { OneAtATime } from "@inverta/service";
import type { Nucleus } from "../nucleus.ts";
import { OperatorLocks } from "./operator-locks.ts";
import { checkedChanges, type Parameters } from "./parameters.ts";
import { drainTransactions, Suspension } from "./suspension.ts";
import { Usage } from "./usage.ts";
import { UserProfiles } from "./user-profiles.ts";

/** What operators set before this start. */
export interface StoredOrders {
  parameters: Map<string, string>;
  locks: Map<string, OperatorLock>;
  profiles: Map<string, object>;
  passwords: Map<string, object>;
}

export async function readOrders({ operations }: Catalog, database: number): Promise<StoredOrders> {
  return {
    parameters: await operations.read(database, "parameter"),
    locks: await operations.read(database, "lock"),
    profiles: await operations.read(database, "profile"),
    passwords: await operations.read(database, "password"),
  };
}

/** Lets the reply leave before the process does. */
const replyMs = 100;

const endNames = new Map<EndMode, string>([
  [EndMode.ORDERLY, "orderly"],
  [EndMode.HALT, "halt"],
  [EndMode.CANCEL, "cancel"],
]);

/** What an operator can order a nucleus to do. */
export class Operator {
  readonly parameters: Parameters;
  readonly locks: OperatorLocks;
  readonly suspension: Suspension;
  readonly usage: Usage;
  readonly profiles: UserProfiles;
  /** Orders that are stored take turns, so that memory and catalog agree on the last. */
  readonly turns = new OneAtATime();
  isEnding = false;
  readonly #nucleus: Nucleus;

  constructor(nucleus: Nucleus, parameters: Parameters, stored: StoredOrders) {
    this.#nucleus = nucleus;
    this.parameters = parameters;
    this.locks = new OperatorLocks(nucleus, stored.locks);
    this.suspension = new Suspension(nucleus);
    this.usage = new Usage(nucleus);
    this.profiles = new UserProfiles(nucleus, stored.profiles);
  }

  /** Throws unless a utility may change the file. */
  checkUtility(file: number): void {
    const { settings, database } = this.#nucleus;
    if (settings.readOnly)
      throw new ConnectError(`database ${database} is read-only`, Code.FailedPrecondition);
    if (this.locks.byFile.get(file) === "all")
      throw new ConnectError(
        `an operator has locked file ${file}, for utilities too`,
        Code.FailedPrecondition,
      );
  }

  /** What was ordered for a file ends with it. Its lock also ends with its records, and an advance lock with any utility's change. */
  forgetFile(file: number, isDeleted: boolean): Promise<void> {
    return this.turns.run(async () => {
      await this.locks.forget(file);
      if (isDeleted) await this.#nucleus.passwords.forgetFile(file);
    });
  }

  setParameters(
    values: Record<string, string>,
    untilStop: boolean,
  ): Promise<{ names: string[]; ignored: string[] }> {
    const { catalog, database, users, commandLog } = this.#nucleus;
    const { changes, ignored } = checkedChanges(values);
    return this.turns.run(async () => {
      if (!untilStop) await catalog.operations.write(database, "parameter", changes);
      commandLog.send();
      this.parameters.apply(changes, !untilStop);
      commandLog.send();
      users.applyTimeLimits();
      return { names: [...changes.keys()], ignored };
    });
  }

  /** Returns how many transactions are lost. Whatever runs the process starts it again, and it then waits. */
  async end(mode: EndMode): Promise<number> {
    const nucleus = this.#nucleus;
    const name = endNames.get(mode);
    if (!name) throw new InputError("say how to end: in order, by a halt or by a cancel");
    await nucleus.catalog.operations.write(nucleus.database, "ended", new Map([["", name]]));
    nucleus.log.warn({ mode: name }, "an operator ends the nucleus");
    this.isEnding = true;
    this.suspension.lift();
    if (mode === EndMode.CANCEL) {
      setTimeout(() => process.exit(1), replyMs);
      return nucleus.holds.holders;
    }
    // A transaction that keeps its holds from one ET to the next would never end by itself.
    const waitMs = mode === EndMode.HALT ? 0 : nucleus.settings.transactionSeconds * 1000;
    const backedOut = await drainTransactions(nucleus, waitMs, nucleus.signal);
    // What is prepared outlasts the end either way, but would keep its users waiting until the next start.
    if (mode === EndMode.ORDERLY) await nucleus.inDoubt.drain();
    setTimeout(() => process.kill(process.pid, "SIGTERM"), replyMs);
    return backedOut;
  }
}
