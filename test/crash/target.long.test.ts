import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { TargetState } from "@inverta/api/cdc/v1/target";
import { connectTo } from "@inverta/service/client";
import { expect, test } from "vitest";
import { samplesFolder, waitFor } from "../support/index.ts";
import { startTargetRig } from "../support/target-rig.ts";
import { checkStream } from "./change-capture/checker.ts";
import { runWithKills } from "./change-capture/rig.ts";
import { Workload } from "./change-capture/workload.ts";

const sample = (path) => readFileSync(join(samplesFolder, path), "latin1");
const seed = 20_240_229;

const some = (random, countMax, make) => Array.from({ length: random.below(countMax + 1) }, make);
const newValues = (random) => ({
  AP: `JOB ${random.below(100)}`,
  AQ: some(random, 4, () => ({
    AR: "EUR",
    AS: 1 + random.below(99_999),
    AT: some(random, 3, () => 1 + random.below(999)),
  })),
  AZ: some(random, 3, () => random.pick(["ENG", "FRE", "GER"])),
});
const newRecord = (random, serial) => ({ AA: `N${serial}`, ...newValues(random) });

/** Holds up the first load of a schema at one of its tables, when earlier ones already have rows. */
async function holdFirstLoad({ sql, rows }, table) {
  await sql.unsafe(`
    create function hold() returns trigger language plpgsql as
      $$ begin perform pg_advisory_xact_lock_shared(1); return null; end $$;
    create function attach() returns event_trigger language plpgsql as $$ begin
      if to_regclass('${table}') is not null then
        create or replace trigger hold before insert on ${table} execute function public.hold();
      end if; end $$;
    create event trigger attach on ddl_command_end when tag in ('ALTER TABLE') execute function attach()`);
  const holder = await sql.reserve();
  await holder`select pg_advisory_lock(1)`;
  return {
    reached: () =>
      waitFor(async () => (await rows("select from pg_locks where objid = 1 and not granted")).length),
    release: () => holder`select pg_advisory_unlock(1)`.finally(() => holder.release()),
  };
}

test.skipIf(!samplesFolder)(
  `the real EMPLOYEES file becomes tables that stay equal through kills of cdc, plog and NATS (seed ${seed})`,
  { timeout: 180_000 },
  async () => {
    const rig = await startTargetRig({ INVERTA_CHUNK_RECORDS_MAX: "20" });
    const { cdc, rows, targets } = rig;
    const fdt = sample("fdt/employees.fdt");
    const files = [
      await rig.define("EMPLOYEES", fdt),
      await rig.define("EMPLOYEES", fdt, sample("ddm/employees.systrans")),
    ];
    for (const file of files)
      await rig.load(file, readFileSync(join(samplesFolder, "data/employees.jsonl"), "utf8"));
    await rig.add("short", [files[0]]);
    await rig.add("long", [files[1]]);
    for (const [root, income, salary, bonus] of [
      ["short.employees", "aq", '"as"', "at"],
      ["long.employees", "income", "salary", "bonus"],
    ]) {
      expect(
        await rows(`
          select (select count(*) from ${root}), count(*), sum(${salary}), (select count(*) from ${root}_${income}_${bonus})
          from ${root}_${income}`),
      ).toEqual([["1107", "3578", "96349289", "1206"]]);
    }

    const held = await holdFirstLoad(rig, "late.employees_az");
    await targets.addTarget({ name: "late", database: 1, files, url: rig.url, schema: "late" });
    await held.reached();
    await cdc.kill();
    await held.release();
    expect(await rows("select history, to_regclass('late.employees') from late.inverta_targets")).toEqual([
      [null, null],
    ]);
    await cdc.restart();
    const subscriptions = connectTo(SubscriptionService, cdc.address, cdc.token);
    checkStream(
      await runWithKills(
        { ...rig, subscriptions },
        { name: "all", file: files[0], seed, rounds: 1, newRecord, newValues },
      ),
    );

    const isns = Array.from({ length: 1107 }, (_, index) => index + 1);
    const busy = new Workload({
      client: rig.nucleus.client,
      file: files[0],
      users: 2,
      seed,
      isns,
      newValues,
      newRecord: (random, serial) => newRecord(random, -serial),
    });
    await rig.settled("late");
    expect((await rig.compare("late")).differences).toEqual([]);
    expect((await busy.stop()).commits.length).toBeGreaterThan(0);

    for (const name of ["short", "long", "late"]) {
      await rig.until(name, TargetState.RUNNING);
      const { differences, summary } = await rig.compare(name);
      expect({ differences, lag: summary.lag }).toEqual({ differences: [], lag: 0n });
    }
    // The comparison shares its mapping with the target, so the nucleus is asked too.
    const records = await rig.nucleus.client.session().file(files[0]).readAll().toArray();
    expect(await rows(`select isn, aq_index, "as" from short.employees_aq order by 1, 2`)).toEqual(
      records.flatMap(({ ISN, AQ }) => AQ.map(({ AS }, at) => [ISN, at + 1, AS].map(String))),
    );
  },
);
