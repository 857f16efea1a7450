import type { Catalog } from "@inverta/catalog";
import { metrics, sharedReading } from "@inverta/service";
import { type Lag, lagMeter } from "@inverta/store";

/** A subscription or a target. */
export interface Follower {
  readonly database: number;
  readonly name: string;
  /** Null until a target's first load has ended. */
  readonly position: number | null;
  readonly paused: boolean;
  readonly isFailing: boolean;
}

type Measured = Follower & { readonly lag: Lag };

async function measure(catalog: Catalog, followers: readonly Follower[]): Promise<Measured[]> {
  const measured: Measured[] = [];
  const byDatabase = Map.groupBy(followers, ({ database }) => database);
  for (const { number: database, history } of await catalog.databases.list()) {
    const those = byDatabase.get(database);
    if (!those) continue;
    const { end, lagOf } = await lagMeter(catalog, { database, history });
    for (const follower of those) measured.push({ ...follower, lag: await lagOf(follower.position ?? end) });
  }
  return measured;
}

/** The lag and state of each subscription, or of each target. */
export function addFollowerMetrics(
  kind: "subscription" | "target",
  catalog: Catalog,
  list: () => Promise<Follower[]>,
): void {
  const followers = sharedReading(async () => measure(catalog, await list()));
  const gauge = (suffix: string, help: string, value: (follower: Measured) => number): void =>
    metrics.gauge({ name: `inverta_${kind}_${suffix}`, help, labels: ["database", kind] }, async (report) => {
      for (const follower of await followers()) report(value(follower), follower.database, follower.name);
    });
  gauge("lag_entries", `Log entries that a ${kind} has yet to pass.`, ({ lag }) => lag.entries);
  gauge(
    "lag_seconds",
    `The age of the oldest entry that a ${kind} has yet to pass.`,
    ({ lag }) => lag.seconds,
  );
  gauge("paused", `1 while a ${kind} is paused.`, ({ paused }) => Number(paused));
  gauge("failing", `1 while a ${kind} has a problem.`, ({ isFailing }) => Number(isFailing));
}

export const publishedMessages = metrics.counter({
  name: "inverta_published_messages_total",
  help: "Events and notices that JetStream has confirmed.",
  labels: ["database", "subscription"],
});

export const appliedEntries = metrics.counter({
  name: "inverta_target_applied_entries_total",
  help: "Log entries whose changes a target has committed.",
  labels: ["database", "target"],
});
