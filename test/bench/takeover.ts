// How long a client cannot commit when its nucleus is lost, with the default lease.
import { setTimeout } from "node:timers/promises";
import { losses, startPair } from "../crash/standby/pair.ts";
import { stopEverything, waitFor } from "../support/index.ts";

const rounds = 3;

try {
  const { client, settled } = await startPair();
  const session = client.session({ userId: "TIMER" });
  const commit = (): Promise<unknown> => session.transaction(() => session.file(1).store({ AA: 1 }));
  for (const [name, loss] of Object.entries(losses)) {
    const seconds: string[] = [];
    while (seconds.length < rounds) {
      const active = await settled();
      await commit();
      // A loss comes at any time between two renewals of the lease.
      await setTimeout(1000 * Math.random());
      const startMs = performance.now();
      await loss.begin(active);
      await waitFor(() => commit().then(() => true), { timeoutMs: 60_000, intervalMs: 10 });
      seconds.push(((performance.now() - startMs) / 1000).toFixed(1));
      await loss.end(active);
      await active.service.exited;
    }
    console.log(`${name}: ${seconds.sort().join(", ")} s`);
  }
} finally {
  await stopEverything();
}
