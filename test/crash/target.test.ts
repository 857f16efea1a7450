import { readFileSync } from "node:fs";
import { join } from "node:path";
import { TargetState } from "@inverta/api/cdc/v1/target";
import { expect, test } from "vitest";
import { Random, samplesFolder, waitFor } from "../support/index.ts";
import { startTargetRig } from "../support/target-rig.ts";

const sample = (path) => readFileSync(join(samplesFolder, path), "latin1");
const seed = 20_240_229;

/** Stores, updates, deletes and backs out until told to stop. */
function startWorkload(client, files, topIsn) {
  const random = new Random(seed);
  const session = client.session();
  const some = (countMax, make) => Array.from({ length: random.below(countMax + 1) }, make);
  const income = () =>
    some(4, () => ({ AR: "EUR", AS: 1 + random.below(99_999), AT: some(3, () => 1 + random.below(999)) }));
  const backOut = new Error("backed out");
  const state = { committed: 0, isRunning: true };
  async function change(file) {
    const isn = 1 + random.below(topIsn);
    const choice = random.below(10);
    if (choice < 2) return file.store({ AA: `N${random.below(10_000_000)}`, AQ: income() });
    if (choice < 3) return file.delete(isn);
    if (choice < 6) return file.update(isn, { AP: `JOB ${random.below(100)}` });
    return file.update(isn, { AQ: income(), AZ: some(3, () => random.pick(["ENG", "FRE", "GER"])) });
  }
  const running = (async () => {
    while (state.isRunning) {
      await session
        .transaction(async () => {
          for (const file of some(5, () => session.file(random.pick(files), { names: "short" })))
            await change(file).catch((error) => expect(error.code).toMatch(/^(not-found|duplicate)$/));
          if (random.chance(0.1)) throw backOut;
        })
        .then(
          () => state.committed++,
          (error) => expect(error).toBe(backOut),
        );
    }
  })();
  return {
    advanced(count) {
      const wanted = state.committed + count;
      return Promise.race([running, waitFor(() => state.committed >= wanted)]);
    },
    stop() {
      state.isRunning = false;
      return running;
    },
  };
}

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
  `the real EMPLOYEES file becomes tables that stay equal through kills of cdc (seed ${seed})`,
  { timeout: 180_000 },
  async () => {
    const rig = await startTargetRig();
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

    const workload = startWorkload(rig.nucleus.client, files, 1300);
    const held = await holdFirstLoad(rig, "late.employees_az");
    await targets.addTarget({ name: "late", database: 1, files, url: rig.url, schema: "late" });
    await held.reached();
    await cdc.kill();
    await held.release();
    expect(await rows("select history, to_regclass('late.employees') from late.inverta_targets")).toEqual([
      [null, null],
    ]);
    await cdc.restart();
    for (let kill = 0; kill < 2; kill++) {
      await rig.settled("short");
      await workload.advanced(40);
      await cdc.kill();
      await cdc.restart();
    }

    const expectEqual = async (name) => {
      const { differences, summary } = await rig.compare(name);
      expect({ differences, lag: summary.lag }).toEqual({ differences: [], lag: 0n });
      return summary;
    };
    await expectEqual("late");
    await workload.stop();
    for (const name of ["short", "long", "late"]) {
      await rig.until(name, TargetState.RUNNING);
      await expectEqual(name);
    }
    // The comparison shares its mapping with the target, so the nucleus is asked too.
    const records = await rig.nucleus.client.session().file(files[0]).readAll().toArray();
    expect(await rows(`select isn, aq_index, "as" from short.employees_aq order by 1, 2`)).toEqual(
      records.flatMap(({ ISN, AQ }) => AQ.map(({ AS }, at) => [ISN, at + 1, AS].map(String))),
    );
  },
);
