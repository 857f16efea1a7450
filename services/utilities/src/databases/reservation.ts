import { Code, ConnectError } from "@connectrpc/connect";
import type { LeaseHolder } from "@inverta/catalog";
import { sleep, supervise } from "@inverta/service";
import type { Parts } from "../parts.ts";

/** After a crash of this service, a nucleus may start again this much later at most. */
const reservationMs = 10_000;
const renewalMs = 2000;
const pollMs = 50;

/**
 * Stops a database's nucleus, and runs `work` as the holder of its lease and its epoch, so that the log's end is
 * certain. Whatever runs the platform starts a nucleus again afterwards.
 */
export async function withoutNucleus(
  { catalog: { leases }, log }: Pick<Parts, "catalog" | "log">,
  holder: LeaseHolder,
  signal: AbortSignal,
  work: () => Promise<void>,
): Promise<void> {
  const busy = new ConnectError(
    `another utility is restoring or deleting database ${holder.database}`,
    Code.Aborted,
  );
  if (!(await leases.reserve(holder, reservationMs))) throw busy;
  const done = new AbortController();
  const renewals = supervise({ name: "renewing a reservation", log, signal: done.signal }, async (until) => {
    for (;;) {
      await sleep(renewalMs, until);
      await leases.reserve(holder, reservationMs);
      await leases.renew(holder, reservationMs);
    }
  });
  try {
    while ((await leases.acquire(holder, reservationMs)) > 0) await sleep(pollMs, signal);
    if ((await leases.raiseEpoch(holder)) === undefined) throw busy;
    await work();
  } finally {
    done.abort();
    await renewals;
    await leases.endReservation(holder);
  }
}
