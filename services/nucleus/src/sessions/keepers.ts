// A keeper is a session with no client. It has a prepared transaction, and shows as the holder of its records.
import type { Preparation } from "@inverta/api/plog/v1/log_entry";
import { toByteString } from "@inverta/encoding";
import { newObjectsOf } from "@inverta/store";
import type { Claim } from "../holds/hold-queue.ts";
import type { Nucleus } from "../nucleus.ts";
import { Client } from "./clients.ts";
import { CommandIds } from "./command-ids.ts";
import { FileList } from "./file-list.ts";
import { Session } from "./session.ts";
import { Transaction } from "./transaction.ts";

/** Takes the session's transaction, and leaves it an empty one. */
export function keeperFor(nucleus: Nucleus, origin: Session): Session {
  const keeper = newKeeper(nucleus, origin.number, origin.identity, origin.client);
  const { profile, sequence, etData, names, securityUser, securityGroup } = origin;
  Object.assign(keeper, { profile, sequence, etData, names, securityUser, securityGroup });
  clearTimeout(origin.transaction.timer);
  origin.transaction.timer = undefined;
  moveTransaction(origin, keeper);
  return keeper;
}

export function moveTransaction(from: Session, to: Session): void {
  to.transaction = from.transaction;
  to.transaction.holder.session = to;
  from.transaction = new Transaction(from);
}

/** Puts back the holds, changes, reserved values and top ISNs that the last nucleus had for it. */
export function restoreKeeper(nucleus: Nucleus, preparation: Preparation): Session {
  const { files, holds, transactions, uniqueValues } = nucleus;
  const { globalId, transaction: logged } = preparation;
  if (!logged) throw new Error(`the prepared transaction ${globalId} has no content`);
  const keeper = newKeeper(nucleus, 0, logged.session, Client.unlimited());
  keeper.sequence = logged.sequence - 1;
  keeper.profile = {
    userId: logged.userId,
    encoding: {},
    fileList: new FileList([], false),
    transactionSeconds: 0,
    inactivitySeconds: 0,
    savepoints: false,
    stored: undefined,
  };
  const { transaction } = keeper;
  transaction.startedMs = performance.now();
  const hold = (file: number, isn: bigint, exclusive: boolean): Claim => {
    const request = { file, isn: Number(isn), exclusive, wait: false, traceparent: undefined };
    const claim = holds.acquire(transaction.holder, request);
    if (typeof claim === "string" || claim instanceof Promise)
      throw new Error(`two prepared transactions hold ISN ${isn} of file ${file}`);
    claim.lasting = true;
    holds.giveBack(claim);
    return claim;
  };
  for (const { file, isn, exclusive, needed } of preparation.holds)
    hold(file, isn, exclusive).needed = needed;
  for (const { file: number, isn, before, after } of logged.changes) {
    const file = files.get(number);
    if (!file) throw new Error(`the prepared transaction ${globalId} changes file ${number}, which is gone`);
    transactions.addStep(
      transaction,
      hold(number, isn, true),
      file,
      toByteString(before),
      toByteString(after),
    );
    file.topIsn = Math.max(file.topIsn, Number(isn));
  }
  uniqueValues.reserveAll(transaction.reservations, transaction.steps);
  for (const object of newObjectsOf(preparation)) transaction.newObjects.add(object);
  return keeper;
}

function newKeeper({ meters }: Nucleus, number: number, identity: string, client: Client): Session {
  const noCommandIds = new CommandIds(
    () => 0,
    meters,
    client.commandIds,
    () => {},
  );
  const keeper = new Session(number, identity, client, noCommandIds);
  keeper.lastCommand = "ET";
  keeper.routed = true;
  return keeper;
}
