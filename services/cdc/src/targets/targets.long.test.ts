import { createHash } from "node:crypto";
import { Code } from "@connectrpc/connect";
import { TargetState } from "@inverta/api/cdc/v1/target";
import { startProxy, waitFor } from "@inverta/test/support";
import { startTargetRig } from "@inverta/test/support/target-rig";
import { describe, expect, test } from "vitest";
import { commitStep, openState } from "./postgres/state.ts";

const rig = await startTargetRig();
const { add, compare, define, load, rows, settled, sql, targets, until } = rig;
const { catalog, client, management } = rig.nucleus;
const session = client.session();
const { FAILING, GIVEN_UP, PAUSED, RUNNING } = TargetState;

const ddm = (...entries) => `DB: 1 FILE: 1 - VIEW\n${entries.join("\n")}`;
const store = (file, record) => session.transaction(() => session.file(file).store(record));
const update = (file, isn, record) => session.transaction(() => session.file(file).update(isn, record));
const failure = (code, text) => ({ code, rawMessage: expect.stringContaining(text) });
const readerOf = (name) => ({ database: 1, kind: "target", name });
const tablesIn = async (schema) =>
  (await sql`select tablename from pg_tables where schemaname = ${schema} order by 1`.values()).flat();
const expectEqual = async (name) =>
  expect(await compare(name)).toMatchObject({ differences: [], summary: { differences: 0n, lag: 0n } });

const staffFdt = "1,AA,8,A\n1,AZ,3,A,MU,NU\n1,AQ,PE\n2,AS,5,P,NU\n2,AT,5,P,MU,NU";
const person = (AA) => ({ AA, AZ: ["ENG", "FRE"], AQ: [{ AS: 100, AT: [1, 2] }] });

/** A running target for a file of three records. Its root table is `<name>.staff`. */
async function staff(name, options = {}) {
  const file = await define("STAFF", staffFdt);
  await load(file, ["A", "B", "C"].map(person));
  expect(await add(name, [file], options)).toMatchObject({ state: RUNNING, problem: "" });
  return file;
}

/** Holds up whoever writes to the table, until `open` is called. */
async function gate(table) {
  const holder = await sql.reserve();
  await holder.unsafe(`begin; lock table ${table} in share mode`);
  return {
    reached: () =>
      waitFor(
        async () =>
          (await rows(`select from pg_locks where not granted and relation = '${table}'::regclass`)).length,
      ),
    open: () => holder`rollback`.finally(() => holder.release()),
  };
}

describe("values", () => {
  test("every format gets its type, and the load and the log write the same values", async () => {
    const fields = [
      ["AA,4,A", "A 4", "text", "a\tb\\N\r\n\0é", "a\tb\\N\r\n␀é"],
      ["AB,8,W", "U 8", "text", "\ufeff😀", "\ufeff😀"],
      ["AC,2,P", "P 1.2", "numeric(29,2)", "-123456789012345678901234567.89"],
      ["AD,2,U", "N 2", "numeric(29,0)", "9".repeat(29)],
      ["AE,2,F", "I 2", "bigint", "-9223372036854775808"],
      ["AF,4,F,FI", "I 4", "integer", "-2147483648"],
      ["AG,4,B,FI", "B 4", "bigint", "4294967295"],
      ["AH,2,B", "B 2", "numeric(304,0)", String(2n ** 1008n - 1n)],
      ["AI,4,G", "F 4", "real", 0.1, "0.1"],
      ["AJ,8,G", "F 8", "double precision", 5e-324, "5e-324"],
      ["AK,4,P", "D", "date", "0001-02-03"],
      ["AL,7,P", "T", "timestamp without time zone", "2024-02-29T12:34:56.7", "2024-02-29 12:34:56.7"],
      [
        "AM,14,U,DT=E(DATETIME),TZ",
        "N 14",
        "timestamp with time zone",
        "2024-02-29T12:00:00+01:00",
        "2024-02-29 11:00:00+00",
      ],
      ["AN,6,U,DT=E(TIME)", "N 6", "time without time zone", "23:59:58"],
      ["AO,1,B", "L", "boolean", true, "t"],
      ["AP,2,P,NC", "P 3", "numeric(29,0)", null],
      ["AQ,0,A,LB,NV,NB,NU", "A 20", "bytea", "\0\xff ", "\\x00ff20"],
    ] as const;
    const longName = ([fdt]) => `F-${fdt.slice(0, 2)}`;
    const file = await define(
      "TYPES",
      fields.map(([fdt]) => `1,${fdt}`).join("\n"),
      ddm(...fields.map((field) => `1 ${field[0].slice(0, 2)} ${longName(field)} ${field[1]}`)),
    );
    const record = Object.fromEntries(fields.map((field) => [longName(field), field[3]]));
    const unfit = { "F-AK": "invalid:5", "F-AO": 7 };
    await load(file, [record, unfit]);
    await add("types", [file]);
    for (const each of [record, unfit]) await store(file, each);
    await settled("types");

    expect(
      await rows(
        "select format_type(atttypid, atttypmod) from pg_attribute where attrelid = 'types.types'::regclass and attnum > 1 order by attnum",
      ),
    ).toEqual(fields.map((field) => [field[2]]));
    const values = fields.map((field) => field.at(-1));
    const empty = [
      "",
      "",
      "0.00",
      "0",
      "0",
      "0",
      "0",
      "0",
      "0",
      "0",
      null,
      null,
      null,
      "00:00:00",
      null,
      null,
      "\\x",
    ];
    expect((await rows("select * from types.types order by isn")).map((row) => row.slice(1))).toEqual([
      values,
      empty,
      values,
      empty,
    ]);
    expect(
      await rows("select isn, field, reason, stored from types.types__exceptions order by 1, 2"),
    ).toEqual(
      ["2", "4"].flatMap((isn) => [
        [isn, "F-AK", "not a date", "5"],
        [isn, "F-AO", "not a logical value", "7"],
      ]),
    );
    await update(file, 2, { "F-AK": "2020-01-01", "F-AO": false });
    await expectEqual("types");
    expect(await rows("select distinct isn from types.types__exceptions")).toEqual([["4"]]);
  });

  test("large values arrive whole, stay through other updates, and past the limit are listed", async () => {
    const file = await define("DOCS", "1,AA,4,A\n1,LB,0,A,LB,NV,NB,NU\n1,LW,0,W,LB,NU,MU");
    const binary = Buffer.alloc(1_200_000, "\0\xfe\x01", "latin1");
    // The first piece ends within a character.
    const text = "€".repeat(400_000);
    const write = (isn, field, bytes, options = {}) =>
      session.transaction(() => session.file(file).writeLarge(isn, field, bytes, options));
    await load(file, [{ LW: ["short", text] }, {}, {}]);
    await add("docs", [file], { valueBytesMax: 1_200_000 });
    await write(1, "LB", binary);
    await write(2, "LB", Buffer.concat([binary, Buffer.from("x")]));
    await write(3, "LW", Buffer.from(`${"\0".repeat(300)}\xff`, "latin1"), { index: 1 });
    await settled("docs");
    await update(file, 1, { AA: "NEW" });
    await expectEqual("docs");

    const md5 = (value) => createHash("md5").update(value).digest("hex");
    expect(await rows("select aa, md5(lb) from docs.docs order by isn")).toEqual([
      ["NEW", md5(binary)],
      ["", null],
      ["", md5("")],
    ]);
    expect((await rows("select md5(lw) from docs.docs_lw order by isn, lw_index")).flat()).toEqual(
      ["short", text, `${"␀".repeat(300)}\ufffd`].map(md5),
    );
    expect(await rows("select * from docs.docs__exceptions")).toEqual([
      ["2", "LB", "0", "0", "too long", "1200001 bytes"],
    ]);
    await sql`update docs.docs set lb = set_byte(lb, 1100000, 9) where isn = 1`;
    expect((await compare("docs")).differences).toEqual([
      { isn: 1, kind: "CHANGED", tables: [["docs", 0, 0, "lb"]] },
    ]);
  });

  test("a record too wide for one row is spread over several tables", async () => {
    const letters = [..."ABCDFGHIJKLMNOPQRSTUVWXYZ"];
    const names = letters.flatMap((first) => [...letters, ..."0123456789"].map((second) => first + second));
    const file = await define("WIDE", names.map((name) => `1,${name},23,A`).join("\n"));
    await load(file, [Object.fromEntries(names.map((name) => [name, name.padEnd(23, "x")]))]);
    const { files } = await add("wide", [file]);
    expect(files[0].tables).toEqual(["wide", "wide__2", "wide__3", "wide__4"]);
    await expectEqual("wide");
  });

  test("names and values that look like SQL stay names and values", async () => {
    const schema = `x"; drop table public.kept; -- $1 $$ '`;
    const value = `'); drop table public.kept; -- $1 \\. "`;
    await sql`create table public.kept ()`;
    const file = await define(
      "EXCLUDED",
      "1,AA,60,A\n1,AB,60,A\n1,AC,60,A\n1,AD,60,A,MU,NU",
      ddm("1 AA SELECT A 60", "1 AB $1/--.$$ A 60", "1 AC CELLS A 60", "M 1 AD MISSING A 60"),
    );
    const record = { AA: value, AB: value, AC: "\\.", AD: [value] };
    await load(file, [record]);
    await add("drop-table--", [file], { schema });
    await store(file, record);
    await update(file, 1, { MISSING: [] });
    await expectEqual("drop-table--");
    expect(
      await rows(`select "select", "$1/__.$$", cells from "${schema.replace('"', '""')}".excluded`),
    ).toEqual(Array(2).fill([value, value, "\\."]));
    await targets.removeTarget({ name: "drop-table--", dropTables: true });
    expect([await tablesIn(schema), await tablesIn("public")]).toEqual([[], ["kept"]]);
  });
});

describe("keeping in step", () => {
  test("readers see a transaction across files, and a reload, whole or not at all", async () => {
    const [one, two] = [await define("ONE", "1,AA,4,P"), await define("TWO", "1,AA,4,P")];
    for (const file of [one, two]) await store(file, { AA: 1 });
    await add("pair", [one, two]);
    const seen = async () =>
      (
        await rows(
          "select (select sum(aa) from pair.one), (select sum(aa) from pair.two), position from pair.inverta_targets",
        )
      )[0];
    for (const change of [
      () =>
        session.transaction(() =>
          Promise.all([one, two].map((file) => session.file(file).update(1, { AA: 2 }))),
        ),
      () => load(one, [{ AA: 10 }]),
    ]) {
      await settled("pair");
      const before = await seen();
      const held = await gate("pair.two");
      await change();
      await held.reached();
      expect(await seen()).toEqual(before);
      await held.open();
    }
    const { position } = await settled("pair");
    expect(await seen()).toEqual(["12", "2", String(position)]);
    await waitFor(async () => (await catalog.readers.find(readerOf("pair"))).position === Number(position));
  });

  test("of two appliers that start from one state, only one writes", async () => {
    const target = { id: crypto.randomUUID(), name: "twice", database: 1, schema: "twice" };
    const state = await openState(sql, target);
    await sql`create table twice.written (applier integer)`;
    const outcomes = await Promise.allSettled(
      [1, 2].map((applier) =>
        commitStep(
          sql,
          target,
          state,
          { position: 5 },
          (sql) => sql`insert into twice.written values (${applier})`,
        ),
      ),
    );
    expect(outcomes.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
    expect(await rows("select count(*) from twice.written")).toEqual([["1"]]);
  });

  test("added fields are followed in place, between changes of both versions", async () => {
    const file = await staff("added");
    const rowVersion = () => rows("select xmin from added.staff where isn = 3");
    const before = await rowVersion();
    await targets.updateTarget({ name: "added", paused: true });
    await update(file, 1, { AA: "EARLY" });
    await management.addFields({ file, fields: "2,BA,2,P\n1,BB,4,A\n1,BC,2,P,NC\n1,BD,2,A,MU" });
    const call = {
      command: "A1",
      file,
      isn: 2,
      option1: "H",
      formatBuffer: "BB,BD1.",
      recordBuffer: "LATEXY",
    };
    expect(await session.call(call)).toMatchObject({ response: 0 });
    await session.call({ command: "ET" });
    await targets.updateTarget({ name: "added", paused: false });
    await expectEqual("added");
    expect(
      await rows(
        "select isn, aa, bb, bc, ba, bd from added.staff join added.staff_aq using (isn) left join added.staff_bd using (isn) order by 1",
      ),
    ).toEqual([
      ["1", "EARLY", "", null, "0", null],
      ["2", "B", "LATE", null, "0", "XY"],
      ["3", "C", "", null, "0", null],
    ]);
    expect(await rowVersion()).toEqual(before);

    await management.addFields({ file, fields: "1,BE,1,A", ddm: ddm("1 AA ID A 8", "M 1 AZ LANG A 3") });
    await expectEqual("added");
    expect(
      await rows(
        "select id, lang from added.staff join added.staff_lang using (isn) where isn = 3 and lang_index = 2",
      ),
    ).toEqual([["C", "FRE"]]);
    expect(await tablesIn("added")).not.toContain("staff_az");
  });

  test("flattened columns follow updates, and values beyond them are kept", async () => {
    const file = await staff("flat", { flatten: [{ field: "AZ", count: 2 }] });
    await update(file, 1, { AZ: ["A", "B", "C"] });
    await update(file, 2, { AZ: ["D"] });
    await expectEqual("flat");
    expect(
      await rows(
        "select az_count, az_1, az_2, az from flat.staff left join flat.staff_az using (isn) order by isn",
      ),
    ).toEqual([
      ["3", "A", "B", "C"],
      ["1", "D", null, null],
      ["2", "ENG", "FRE", null],
    ]);
  });

  test("a refresh empties the tables under a user's view, a deleted file is shown, and its successor is loaded", async () => {
    const file = await staff("life");
    await sql`create view life.mine as select aa from life.staff`;
    await management.refreshFile({ file });
    await store(file, { AA: "AFTER" });
    await settled("life");
    await management.deleteFile({ file });
    expect(await settled("life")).toMatchObject({ state: RUNNING, files: [{ file, deleted: true }] });
    expect((await compare("life")).summary.deletedFiles).toEqual([file]);
    expect(await rows("select * from life.mine")).toEqual([["AFTER"]]);
    await management.defineFile({ file, name: "STAFF", fdt: "1,AA,8,A\n1,AB,2,P" });
    await load(file, [{ AA: "AGAIN" }]);
    expect((await settled("life")).files).toMatchObject([{ deleted: false, tables: ["staff"] }]);
    expect([await rows("select * from life.mine"), await tablesIn("life")]).toEqual([
      [["AGAIN"]],
      ["inverta_targets", "staff"],
    ]);
    await management.refreshFile({ file });
    await expectEqual("life");
    expect(await rows("select * from life.mine")).toEqual([]);
  });

  test.each([
    ["history", "history = gen_random_uuid()"],
    ["position", "position = position + 1000000"],
  ])("a stored %s that the log does not have, as after a restore, causes a reload", async (name, change) => {
    await staff(name);
    await targets.updateTarget({ name, paused: true });
    await sql.unsafe(`update ${name}.inverta_targets set ${change}; update ${name}.staff set aa = 'LOST'`);
    await targets.updateTarget({ name, paused: false });
    await expectEqual(name);
  });

  test("a target that retention gave up says so and stands still until it is reloaded", async () => {
    const file = await staff("dead");
    await catalog.readers.giveUp(readerOf("dead"), "it held back too much");
    await waitFor(() => rig.cdc.logs().includes("it held back too much"));
    await store(file, person("D"));
    expect(await settled("dead")).toMatchObject({
      state: GIVEN_UP,
      problem: expect.stringMatching(/too much.*reload/),
    });
    expect(await rows("select count(*) from dead.staff")).toEqual([["3"]]);
    await targets.updateTarget({ name: "dead", reload: true });
    expect((await settled("dead")).state).toBe(RUNNING);
    await expectEqual("dead");
  });

  test("an unreachable target shows why without its password, and catches up, also after a lost commit", async () => {
    const url = new URL(rig.url);
    const proxy = await startProxy(Number(url.port));
    url.port = String(proxy.port);
    const file = await define("STAFF", staffFdt);
    proxy.cut();
    const { target } = await targets.addTarget({
      name: "far",
      database: 1,
      files: [file],
      url: url.href,
      schema: "far",
    });
    expect(target).toMatchObject({
      state: FAILING,
      problem: expect.stringContaining(`cannot connect to ${url.host}`),
    });
    proxy.mend();
    await until("far", RUNNING);
    const lost = proxy.loseReplyTo((bytes) => bytes.includes("commit\0"));
    await store(file, person("A"));
    await lost;
    await until("far", RUNNING);
    await expectEqual("far");

    proxy.cut();
    const failing = await until("far", FAILING);
    const dropping = targets.removeTarget({ name: "far", dropTables: true });
    await expect(dropping).rejects.toMatchObject(failure(Code.FailedPrecondition, "nothing was changed"));
    await store(file, person("B"));
    await targets.updateTarget({ name: "far", url: rig.url });
    await expectEqual("far");
    expect([failing.url, failing.problem, rig.cdc.logs()].join()).not.toContain(url.password);
  });

  test("a target that waits for a lock, or whose server refuses a row, holds up no other", async () => {
    const file = await staff("stuck");
    await add("free", [file]);
    const held = await gate("stuck.staff");
    await store(file, person("D"));
    await held.reached();
    await expectEqual("free");
    expect((await targets.updateTarget({ name: "stuck", paused: true })).target).toMatchObject({
      state: PAUSED,
      lag: 1n,
    });
    await held.open();

    await sql`alter table stuck.staff add constraint picky check (aa <> 'D')`;
    for (const reload of [false, true]) {
      await targets.updateTarget({ name: "stuck", paused: false, reload });
      expect(await settled("stuck")).toMatchObject({
        state: FAILING,
        problem: expect.stringContaining('"picky"'),
      });
    }
    await sql`alter table stuck.staff drop constraint picky`;
    await until("stuck", RUNNING);
    await expectEqual("stuck");
  });
});

describe("compare", () => {
  test("finds damage in root and child tables, which a reload repairs", async () => {
    await staff("damage");
    await sql.unsafe(`
      delete from damage.staff where isn = 1;
      update damage.staff set aa = null where isn = 2;
      update damage.staff_aq_at set at = 3 where isn = 2 and at_index = 2;
      update damage.staff_az set az_index = 9 where isn = 3 and az_index = 1;
      insert into damage.staff values (-1, 'X');
      insert into damage.staff_aq values (4, 1, 0)`);
    expect((await compare("damage")).differences).toEqual([
      { isn: -1, kind: "SURPLUS", tables: [["staff", 0, 1]] },
      { isn: 1, kind: "MISSING", tables: [["staff", 1, 0]] },
      {
        isn: 2,
        kind: "CHANGED",
        tables: [
          ["staff", 0, 0, "aa"],
          ["staff_aq_at", 0, 0, "at"],
        ],
      },
      { isn: 3, kind: "CHANGED", tables: [["staff_az", 1, 1]] },
      { isn: 4, kind: "SURPLUS", tables: [["staff_aq", 0, 1]] },
    ]);
    await sql`insert into damage.staff_az select generate_series(5, 2504), 1, ''`;
    await sql`insert into damage.staff select generate_series(2000, 2600), ''`;
    const { differences, summary } = await compare("damage");
    expect(differences.map(({ isn }) => isn)).toEqual([
      -1,
      ...Array.from({ length: 2600 }, (_, at) => at + 1),
    ]);
    expect(summary).toMatchObject({ differences: 2601n, records: 3n, rows: 18n });

    await sql`drop table damage.staff_az`;
    await expect(compare("damage")).rejects.toMatchObject(
      failure(Code.FailedPrecondition, '"staff_az" is gone'),
    );
    await targets.updateTarget({ name: "damage", reload: true });
    await expectEqual("damage");
  });

  test("sees every row of a file that takes several batches, also between its records", async () => {
    const file = await define("LONG", "1,AA,0,A,LA");
    await load(
      file,
      Array.from({ length: 300 }, (_, at) => ({ ISN: 2 * at + 2, AA: "x".repeat(16_000) })),
    );
    await add("batches", [file]);
    await expectEqual("batches");
    await sql`update batches.long set isn = isn + 1`;
    expect((await compare("batches")).differences.map(({ isn, kind }) => [isn, kind])).toEqual(
      Array.from({ length: 600 }, (_, at) => [at + 2, at % 2 ? "SURPLUS" : "MISSING"]),
    );
  });

  test("takes the source back to the position of a paused target", async () => {
    const file = await staff("behind");
    const { target } = await targets.updateTarget({ name: "behind", paused: true });
    await update(file, 1, person("NEW"));
    await session.transaction(() => session.file(file).delete(2));
    await store(file, person("D"));
    await management.flushBuffers({});
    expect(await compare("behind")).toMatchObject({
      differences: [],
      summary: { position: target.position, lag: 3n, records: 3n },
    });
  });
});

describe("adding and removing", () => {
  test("wrong requests are refused with their cause, and create nothing", async () => {
    const file = await define("STAFF", staffFdt);
    const { host } = new URL(rig.url);
    const flatten = (...pairs) => ({ flatten: pairs.map(([field, count]) => ({ field, count })) });
    for (const [options, text] of [
      [{ name: "a'; --" }, "cannot name a target"],
      [{ schema: "inverta_data" }, "belongs to Inverta"],
      [{ schema: "pg_catalog" }, "belongs to Inverta or to PostgreSQL"],
      [{ schema: "é".repeat(32) }, "1 to 63 bytes"],
      [{ url: `mysql://user:secret@${host}/db` }, "must have the form"],
      [{ url: `postgres://${host}/secret@${host}/db` }, "percent-encoded"],
      [{ url: `postgres://user@${host}/db?secret=1` }, "only these parameters"],
      [{ files: [999] }, "no file 999"],
      [flatten(["XX", 1]), "no such field"],
      [flatten(["AA", 1]), "neither an MU field"],
      [flatten(["AZ", 0]), "from 1 to 191"],
      [flatten(["AQ", 100], ["AT", 100]), "10100 more columns"],
    ]) {
      const { rawMessage } = await add("wrong", [file], options).catch((error) => error);
      expect(rawMessage).toContain(text);
      expect(rawMessage).not.toContain("secret");
    }
    await expect(settled("wrong")).rejects.toMatchObject(failure(Code.NotFound, "there is no target wrong"));
  });

  test("tables that a target did not create are never written or dropped", async () => {
    const file = await staff("owner");
    const again = { name: "owner", database: 1, files: [file], url: rig.url, schema: "owner" };
    expect((await targets.addTarget(again)).created).toBe(false);
    await expect(targets.addTarget({ ...again, schema: "other" })).rejects.toMatchObject(
      failure(Code.AlreadyExists, "schema"),
    );
    await expect(targets.addTarget({ ...again, name: "rival" })).rejects.toMatchObject(
      failure(Code.FailedPrecondition, "did not create it"),
    );

    await sql.unsafe("drop table owner.staff_az; create table owner.staff_az as select 1 as isn");
    await session.transaction(() => session.file(file).delete(1));
    for (const reload of [false, true]) {
      await targets.updateTarget({ name: "owner", reload });
      expect((await settled("owner")).problem).toContain(
        '"owner"."staff_az" exists, and this target did not create it',
      );
    }
    await targets.removeTarget({ name: "owner", dropTables: true });
    expect([await tablesIn("owner"), await rows("select * from owner.staff_az")]).toEqual([
      ["staff_az"],
      [["1"]],
    ]);
    expect(await catalog.readers.find(readerOf("owner"))).toBeUndefined();
  });
});
