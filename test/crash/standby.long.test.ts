import { describe, expect, test } from "vitest";
import {
  createTestPostgres,
  startReplica,
  startService,
  startTestNats,
  temporaryFolder,
  waitFor,
} from "../support/index.ts";
import { connectPostgres } from "../support/postgres.ts";
import { losses, startPair } from "./standby/pair.ts";

describe("a standby nucleus", async () => {
  const { client, settled } = await startPair({ INVERTA_LEASE_MS: "1500" });

  test.each(Object.entries(losses))("takes over from one that is %s, and clients follow", async (_, loss) => {
    const active = await settled();
    // The first finds its database by the addresses alone, and the second by its number.
    const sessions = [client.session(), client.session({ database: 1 })];
    const reader = client.session();
    const isn = await reader.transaction(() => reader.file(1).store({ AA: 1 }));
    const stored = [];
    for (const session of sessions)
      stored.push(
        (await session.call({ command: "N1", file: 1, formatBuffer: "AA.", recordBuffer: "0002" })).isn,
      );
    await loss.begin(active);
    const lostMs = performance.now();
    for (const database of [0, 1]) {
      const other = client.session({ database });
      await waitFor(() => other.transaction(() => other.file(1).update(isn, { AA: 3 })).then(() => true));
    }
    // Sooner than a keepalive could tell, also for a session that must first ask for the file's definition.
    expect(performance.now() - lostMs).toBeLessThan(20_000);
    for (const session of sessions) expect((await session.call({ command: "ET" })).response).toBe(9);
    expect(await reader.file(1).read(isn)).toMatchObject({ AA: 3 });
    for (const lost of stored) expect(await reader.file(1).read(lost)).toBeUndefined();
    await loss.end(active);
    await active.service.exited;
  });
});

describe("a second replica", async () => {
  const [url, nats] = await Promise.all([createTestPostgres(), startTestNats()]);
  const env = {
    INVERTA_POSTGRES_URL: url,
    INVERTA_NATS_URL: nats.url,
    INVERTA_LEASE_MS: "2000",
    INVERTA_ARCHIVE_FOLDER: temporaryFolder(),
  };
  const plog = await startService("plog", {
    ...env,
    INVERTA_POSTGRES_URL: await createTestPostgres(),
    INVERTA_ARCHIVE_FOLDER: temporaryFolder(),
  });
  const peers = { INVERTA_PLOG_ADDRESS: plog.address, INVERTA_CDC_ADDRESS: plog.address };
  const sql = connectPostgres(url);

  test.each(["plog", "cdc", "postprocess", "review", "utilities"])(
    "of %s does nothing until the first is frozen, which then ends",
    async (name) => {
      const first = await startService(name, { ...env, ...peers });
      const second = await startReplica(name, { ...env, ...peers });
      await waitFor(() => second.logs().includes("standing by"));
      const backends = async () =>
        (
          await sql`select pid from pg_stat_activity where application_name = ${`inverta-${name}`} and datname = current_database()`
        ).map(({ pid }) => pid);
      const earlier = await backends();
      expect(earlier).not.toEqual([]);
      await first.kill("SIGSTOP");
      await waitFor(() => second.state === "ready");
      await waitFor(async () => !(await backends()).some((pid) => earlier.includes(pid)));
      await first.kill("SIGCONT");
      expect(await first.exited).toBe("exited with code 1");
      expect(first.logs()).toContain("another replica has become the active one");
      await second.stop();
    },
  );
});
