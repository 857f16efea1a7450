// What the nucleus does only for a file in heavy use must give the answers of its plain ways.
import { PlogService } from "@inverta/api/plog/v1/plog";
import { connectTo } from "@inverta/service/client";
import { expect, test } from "vitest";
import { startNucleus, startService, temporaryFolder, waitFor } from "../support/index.ts";

const nucleus = await startNucleus({ env: { INVERTA_FLUSH_DELAY_MS: "3600000" } });

const keyOf = (number) => String(number).padStart(6, "0");

async function filled({ client, management, defineFile }, count) {
  const file = await defineFile("1,AA,6,A,DE,UQ\n1,AB,40,A");
  const session = client.session();
  const call = (command, rest = {}) => session.call({ command, file, formatBuffer: "AA,AB.", ...rest });
  await Promise.all(
    Array.from({ length: 20 }, async (_, first) => {
      await using own = client.session();
      for (let isn = first + 1; isn <= count; isn += 20)
        await own.call({
          command: "N2",
          file,
          isn,
          formatBuffer: "AA,AB.",
          recordBuffer: keyOf(isn).padEnd(46, "x"),
        });
      await own.call({ command: "ET" });
    }),
  );
  await management.flushBuffers({});
  const find = async (number) =>
    (await call("S1", { searchBuffer: "AA.", valueBuffer: keyOf(number), isnBufferSize: 40 })).isns;
  return { file, call, find };
}

async function tablesOf({ catalog }, file) {
  const { generation } = (await catalog.files.list(1)).find((each) => each.file === file);
  return { records: `inverta_data.records_${generation}`, inverted: `inverta_data.inverted_${generation}` };
}

test("values of a busy unique descriptor are found and kept unique without its inverted list", async () => {
  const { file, call, find } = await filled(nucleus, 1000);
  const { inverted } = await tablesOf(nucleus, file);
  // A look-up that still asked PostgreSQL would wait here.
  await nucleus.catalog.sql.begin(async (sql) => {
    await sql.unsafe(`lock table ${inverted}`);
    expect([await find(7), await find(1001)]).toEqual([[7], []]);
    expect((await call("N1", { formatBuffer: "AA.", recordBuffer: keyOf(7) })).response).toBe(98);
    await call("A1", { isn: 7, option1: "H", formatBuffer: "AA.", recordBuffer: keyOf(1001) });
    expect([await find(7), await find(1001)]).toEqual([[], [7]]);
    await call("BT");
    expect([await find(7), await find(1001)]).toEqual([[7], []]);
  });
});

test("a descriptor whose values outgrow their memory is looked up in PostgreSQL again", async () => {
  const small = await startNucleus({ env: { INVERTA_VALUE_INDEX_BYTES: "10000" } });
  const { call, find } = await filled(small, 1000);
  expect([await find(1), await find(1000), await find(1001)]).toEqual([[1], [1000], []]);
  expect((await call("N1", { formatBuffer: "AA.", recordBuffer: keyOf(999) })).response).toBe(98);
});

test.each([
  ["L3", { additions1: "AA++++++", option2: "A" }],
  ["L2", {}],
])("%s meets what was changed and flushed after the next page had been read", async (command, given) => {
  const { call } = await filled(nucleus, 1600);
  const reader = { commandId: "LONG", option1: "M", multifetchBufferSize: 4 + 16 * 512, ...given };
  expect((await call(command, reader)).multifetch.at(-1).isn).toBe(512);
  await call("E1", { isn: 600 });
  await call("A1", { isn: 601, option1: "H", formatBuffer: "AB.", recordBuffer: "new".padEnd(40) });
  await call("ET");
  await nucleus.management.flushBuffers({});
  const { multifetch, recordBuffer } = await call(command, reader);
  expect(multifetch.slice(86, 89).map(({ isn }) => isn)).toEqual([599, 601, 602]);
  expect(recordBuffer.toString("latin1", 87 * 46, 88 * 46)).toBe("000601new".padEnd(46));
});

test("the flush mends tables that lack a record or have an entry already", async () => {
  const { file, call } = await filled(nucleus, 20);
  const { records, inverted } = await tablesOf(nucleus, file);
  const { sql } = nucleus.catalog;
  const counts = async () =>
    (
      await sql
        .unsafe(`select (select count(*) from ${records}), (select count(*) from ${inverted})`)
        .values()
    )[0];
  await call("A1", { isn: 1, option1: "H", formatBuffer: "AB.", recordBuffer: "new".padEnd(40) });
  await call("ET");
  await sql.unsafe(`delete from ${records} where isn = 1`);
  await nucleus.management.flushBuffers({});
  expect(await counts()).toEqual(["20", "20"]);

  await call("N2", { isn: 21, formatBuffer: "AA.", recordBuffer: keyOf(21) });
  await call("ET");
  await sql.unsafe(
    `insert into ${inverted} select 21, 0, descriptor, '000021 \\001' from ${inverted} limit 1`,
  );
  await nucleus.management.flushBuffers({});
  expect(await counts()).toEqual(["21", "21"]);
});

test("large stretches are flushed over a connection of another thread, with the same result", async () => {
  const own = await startNucleus();
  const { sql } = own.catalog;
  await sql.unsafe(`
    create table public.flushers (pid integer);
    create function note() returns trigger language plpgsql as $$
      begin insert into public.flushers values (pg_backend_pid()); return new; end $$;
    create trigger note after update on inverta.flush_positions for each row execute function note()`);
  await own.defineFile("1,AA,6,A");
  const [{ started }] = await sql`select now()::text as started`;
  const { file } = await waitFor(async () => {
    const made = await filled(own, 1000);
    await sql`delete from flushers`;
    await using session = own.client.session();
    const change = { command: "A1", file: made.file, option1: "H", formatBuffer: "AA." };
    for (let isn = 1; isn <= 400; isn++)
      await session.call({ ...change, isn, recordBuffer: keyOf(5000 + isn) });
    await session.call({ command: "ET" });
    await own.management.flushBuffers({});
    const late =
      await sql`select from flushers join pg_stat_activity using (pid) where backend_start > ${started}`;
    return late.length > 0 && made;
  });
  const { inverted } = await tablesOf(own, file);
  const [row] = await sql.unsafe(
    `select count(*), count(*) filter (where key > '005000') as changed from ${inverted}`,
  );
  expect(row).toEqual({ count: "1000", changed: "400" });
});

test("a follower of the log gets every commit, although few of them notify", async () => {
  const { call } = await filled(nucleus, 20);
  const env = { INVERTA_POSTGRES_URL: nucleus.postgresUrl, INVERTA_ARCHIVE_FOLDER: temporaryFolder() };
  const service = await startService("plog", env);
  const { logPosition } = await nucleus.management.getStatus({});
  const left = new AbortController();
  const request = { database: 1, afterPosition: logPosition, follow: true };
  const stream = connectTo(PlogService, service.address, service.token).readLog(request, {
    signal: left.signal,
  });
  const positions = [];
  const reading = (async () => {
    for await (const { entries } of stream)
      positions.push(...entries.map(({ position }) => Number(position - logPosition)));
  })().catch(() => {});
  // Only the first of a quick run of commits notifies, and no flush comes to tell of the rest.
  for (let count = 1; count <= 50; count++) {
    await call("A1", { isn: 1, option1: "H", formatBuffer: "AB.", recordBuffer: String(count).padEnd(40) });
    await call("ET");
    if (count % 10 === 0) await waitFor(() => positions.length === count);
  }
  expect(positions).toEqual(Array.from({ length: 50 }, (_, index) => index + 1));
  left.abort();
  await reading;
});
