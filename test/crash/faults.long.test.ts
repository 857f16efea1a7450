import { spawnSync } from "node:child_process";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { afterEach, describe, expect, test } from "vitest";
import { plantBug, stopEverything, waitFor } from "../support/index.ts";
import { bookings } from "./faults/bank.ts";
import { BrokenPromise, checkAll, checkTransfers, type Evidence } from "./faults/checker.ts";
import { freeze } from "./faults/faults.ts";
import { patience } from "./faults/rig.ts";
import { openBank, runFaults } from "./faults/run.ts";

afterEach(stopEverything);

describe.skipIf(spawnSync("prlimit", ["--version"]).error)("a short run of faults", () => {
  let evidence: Evidence;

  test("loses nothing, and every reader of the log agrees", { timeout: 300_000 }, async () => {
    evidence = await runFaults({ seed: 1, count: 10 });
    checkAll(evidence);
    expect(evidence.deltas.length).toBeGreaterThan(1);
  });

  test("the checker notices each kind of damage", () => {
    const { attempts, tables, archive, stream, target, deltas } = evidence;
    const committed = attempts.find(({ outcome }) => outcome === "committed");
    const full = deltas.findIndex(({ rows }) => rows.length > 0);
    const [first, ...others] = tables[1];
    for (const [damage, promise] of [
      [
        { tables: { ...tables, 2: tables[2].filter(({ ID }) => ID !== committed.booking.ID) } },
        "every acknowledged",
      ],
      [{ attempts: [{ ...committed, outcome: "backed out" }, ...attempts] }, "nothing of a backout"],
      [{ tables: { ...tables, 1: [{ ...first, BA: Number(first.BA) + 1 }, ...others] } }, "the sum"],
      [{ findings: ["an entry is missing"] }, "sound inverted lists"],
      [{ archive: archive.slice(0, -3) }, "the archive leads"],
      [{ stream: [...stream, stream.at(-1)] }, "the stream equals"],
      [{ target: { ...target, 2: target[2].slice(1) } }, "the SQL target"],
      [{ deltas: deltas.toSpliced(full, 1) }, "Delta"],
    ])
      expect(() => checkAll({ ...evidence, ...damage })).toThrow(promise);
  });
});

async function verdictOn({ bank, client }) {
  await bank.close();
  const rowsOf = (file) => waitFor(() => client.session().file(file).readAll().toArray());
  checkTransfers({ attempts: bank.attempts, tables: { 1: await rowsOf(1), 2: await rowsOf(bookings) } });
}

test("the checker catches a nucleus that replies before its append", { timeout: 120_000 }, async () => {
  const env = plantBug(
    "services/nucleus/src/sessions/transactions.ts",
    'await this.append(session, { case: "transaction", value }, request);',
    '(this.append(session, { case: "transaction", value }, request), this.#nucleus.logWriter.lastPosition);',
  );
  const open = await openBank(2, env);
  const { service, toPostgres } = await open.rig.active();
  // By then the keys have their value index, so that a transfer needs PostgreSQL only for its append.
  await open.commits(400);
  toPostgres.stall();
  await open.commits(3);
  await service.kill();
  toPostgres.cut();
  await expect(verdictOn(open)).rejects.toThrow(BrokenPromise);
});

test("the checker catches a nucleus that is not fenced", { timeout: 120_000 }, async () => {
  const leases = "libs/catalog/src/leases.ts";
  const bugs = [
    plantBug(leases, "return renewed.length > 0;", "return true;"),
    plantBug(leases, ".epoch} + 1`", ".epoch}`"),
  ];
  const open = await openBank(3, { NODE_OPTIONS: bugs.map(({ NODE_OPTIONS }) => NODE_OPTIONS).join(" ") });
  const { rig, bank, commits } = open;
  const old = await rig.active();
  const successor = rig.nuclei.find((each) => each !== old);
  const status = () => rig.api(PlogService, rig.services.plog).getLogStatus({ database: 1 });
  const logTrimmed = async () => {
    const { endPosition } = await status();
    await waitFor(async () => (await status()).trimmedPosition >= endPosition, patience);
  };
  await commits(20);
  await bank.paused(async (resume) => {
    // With a write in flight, the old one would find out from its failure, and end before it did any harm.
    await logTrimmed();
    await freeze(old.service, async () => {
      await waitFor(() => successor.service.state === "ready", patience);
      resume();
      await commits(100);
      // The positions that the old one will use are then free again.
      await logTrimmed();
    });
  });
  const byOld = () => bank.commitCounts[1 + rig.nuclei.indexOf(old)];
  const before = byOld();
  await waitFor(() => byOld() > before, patience);
  await expect(verdictOn(open)).rejects.toThrow(BrokenPromise);
});
