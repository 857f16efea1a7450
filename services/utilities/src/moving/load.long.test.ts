import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Client, Code } from "@connectrpc/connect";
import { JobAction, UtilityJobService } from "@inverta/api/utilities/v1/job";
import { UtilitiesService } from "@inverta/api/utilities/v1/utilities";
import { connectTo } from "@inverta/service";
import {
  samplesFolder,
  startNucleus,
  startService,
  type TestNucleus,
  type TestService,
  waitFor,
} from "@inverta/test/support";
import { beforeAll, describe, expect, test } from "vitest";

const fdt = "1,AA,8,A,DE,UQ,NU\n1,AB,200,A,NU\n1,MF,2,A,MU,DE,UQ,NU";
let nucleus: TestNucleus;
let service: TestService;
let utilities: Client<typeof UtilitiesService>;

beforeAll(async () => {
  nucleus = await startNucleus({ env: { INVERTA_LEASE_MS: "1500" } });
  service = await startService("utilities", { INVERTA_POSTGRES_URL: nucleus.postgresUrl });
  utilities = connectTo(UtilitiesService, service.address, service.token);
});

const lines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");
const numbered = (count) => Array.from({ length: count }, (_, n) => ({ AA: `K${n}`, AB: "x".repeat(200) }));
const start = (file) => ({ step: { case: "start", value: { database: 1, file } } });
const data = (bytes) => ({ step: { case: "data", value: Buffer.from(bytes) } });
const end = (bytes) => ({ step: { case: "end", value: { byteCount: BigInt(Buffer.from(bytes).length) } } });

function send(messages, options = {}) {
  return utilities.load(
    (async function* () {
      for (const message of messages) yield await message;
    })(),
    options,
  );
}

function load(file, input) {
  const bytes = Array.isArray(input) ? lines(input) : input;
  return send([start(file), data(bytes), end(bytes)]);
}

async function unloadText(file) {
  const parts = await Array.fromAsync(utilities.unload({ database: 1, file }), ({ data }) => data);
  return Buffer.concat(parts).toString();
}

async function unload(file) {
  return (await unloadText(file)).split("\n").slice(0, -1).map(JSON.parse);
}

const refusal = (call) =>
  call.then(
    () => "accepted",
    (error) => error.rawMessage,
  );

async function store(file, key) {
  const session = nucleus.client.session();
  const reply = await session.call({ command: "N1", file, formatBuffer: "AA.", recordBuffer: key.padEnd(8) });
  await session.call({ command: "CL" });
  return reply;
}

/** A load that has sent records, is building its generation, and waits for `finish`. */
async function loadHalfway(file) {
  const text = lines(numbered(50));
  const rest = Promise.withResolvers();
  const cancel = new AbortController();
  const outcome = refusal(send([start(file), data(text), rest.promise], { signal: cancel.signal }));
  const { pid } = await waitFor(async () => (await openTransactions())[0]);
  return { pid, outcome, cancel, finish: () => rest.resolve(end(text)) };
}

function openTransactions() {
  return nucleus.catalog.sql`select pid from pg_stat_activity where datname = current_database()
    and application_name = 'inverta-utilities' and state = 'idle in transaction' and query <> 'begin'`;
}

async function expectNoLeftovers() {
  await waitFor(async () => {
    const [{ tables, files }] = await nucleus.catalog.sql`select
      (select count(*) from pg_tables where schemaname = 'inverta_data') as tables,
      (select count(*) from inverta.files) as files`;
    return Number(tables) === files * 2 && (await openTransactions()).length === 0;
  });
}

describe("load", () => {
  test.skipIf(!samplesFolder)(
    "the real EMPLOYEES file unloads byte for byte, and can be searched",
    async () => {
      const file = await nucleus.defineFile(readFileSync(join(samplesFolder, "fdt/employees.fdt"), "utf8"));
      const text = readFileSync(join(samplesFolder, "data/employees.jsonl"), "utf8");
      expect((await load(file, text)).recordsLoaded).toBe(1107n);
      expect(await unloadText(file)).toBe(text);
      const search = { command: "S1", file, searchBuffer: "AE,5.", valueBuffer: "SMITH" };
      expect((await nucleus.client.session().call(search)).isnQuantity).toBe(19);
    },
  );

  test("adds to what is there, keeps given ISNs and numbers the rest above the top ISN", async () => {
    const file = await nucleus.defineFile(fdt);
    await store(file, "OLD");
    const result = await load(file, [
      { AA: "A" },
      { ISN: 4_000_000_000, AA: "B" },
      { ISN: 7, AA: "C" },
      { AA: "D" },
    ]);
    expect(result).toMatchObject({ recordsLoaded: 4n, topIsn: 4_000_000_001n });
    await store(file, "NEW");
    expect((await unload(file)).map(({ ISN, AA }) => `${ISN} ${AA}`)).toEqual([
      "1 OLD",
      "2 A",
      "7 C",
      "4000000000 B",
      "4000000001 D",
      "4000000002 NEW",
    ]);
    for (const key of ["OLD", "C"]) expect((await store(file, key)).response).toBe(98);
  });

  test("a large input arrives whole, and its last line can still refuse it all", async () => {
    const file = await nucleus.defineFile(fdt);
    const records = numbered(20_000);
    expect(await refusal(load(file, [...records, { AA: 5 }]))).toMatch(/^line 20001, field AA: /);
    await load(file, records);
    expect(await unloadText(file)).toBe(
      lines(records.map((record, n) => ({ ISN: n + 1, ...record, MF: [] }))),
    );
  });

  test("reads UTF-16 with CRLF and blank lines, cut anywhere", async () => {
    const file = await nucleus.defineFile(fdt);
    const bytes = Buffer.from('\ufeff{"AA":"É"}\r\n\r\n{"AA":"ß"}', "utf16le");
    await send([start(file), ...[...bytes].map((byte) => data([byte])), end(bytes)]);
    expect((await unload(file)).map(({ AA }) => AA)).toEqual(["É", "ß"]);
  });

  test("of nothing changes nothing, not even the log", async () => {
    const file = await nucleus.defineFile(fdt);
    const { logPosition } = await nucleus.management.getStatus({});
    expect((await load(file, "\n")).recordsLoaded).toBe(0n);
    expect((await nucleus.management.getStatus({})).logPosition).toBe(logPosition);
    expect(await unloadText(file)).toBe("");
  });

  test("names the lines at fault and stores nothing", async () => {
    const file = await nucleus.defineFile(fdt);
    await load(file, [{ AA: "OLD" }]);
    const unique = "the descriptor is unique, and";
    for (const [input, message] of [
      ['{"AA":"A"}\n\n{"AA":', "line 3: the line is not valid JSON"],
      [[{}, { ZZ: 1 }], "line 2, field ZZ: the file has no such field"],
      [
        [{ ISN: 9 }, { ISN: 8 }, { ISN: 9 }, { ISN: 8 }],
        "line 3, field ISN: an earlier record has ISN 9\nline 4, field ISN: an earlier record has ISN 8",
      ],
      [[{}, { ISN: 2 }], "line 2, field ISN: an earlier record has ISN 2 (one without an ISN is given"],
      [[{}, { ISN: 1 }], "line 2, field ISN: the file already has a record with ISN 1"],
      [[{ ISN: 4_294_967_294 }, {}], "line 2, field ISN: no ISN is left"],
      [[{ ISN: 9, AA: "A" }, {}, { ISN: 5, AA: "A" }], `line 3, field AA: ${unique} line 1 has`],
      [[{}, { AA: "OLD" }], `line 2, field AA: ${unique} the file's record with ISN 1 has`],
      [[{ MF: ["X", "X", "Y"] }, { MF: ["Z", "Y"] }], `line 2, field MF: ${unique} line 1 has`],
    ]) {
      expect(await refusal(load(file, input))).toContain(message);
    }
    expect(await unload(file)).toEqual([{ ISN: 1, AA: "OLD", AB: "", MF: [] }]);
    expect((await store(file, "A")).isn).toBe(2);
    await expectNoLeftovers();
  });

  test("a unique value in a periodic group counts per occurrence, unless the field is XI", async () => {
    const file = await nucleus.defineFile("1,GA,PE\n2,AA,1,A,DE,UQ,NU\n2,AB,1,A,DE,UQ,XI,NU");
    await load(file, [{ GA: [{ AA: "A", AB: "X" }, { AB: "X" }] }, { GA: [{}, { AA: "A" }] }]);
    expect(await refusal(load(file, [{ GA: [{}, { AA: "A" }] }]))).toMatch(/^line 1, field AA: .* ISN 2 /);
    expect(await refusal(load(file, [{ GA: [{}, {}, { AB: "X" }] }]))).toMatch(
      /^line 1, field AB: .* ISN 1 /,
    );
  });

  test("never takes a cut or disordered upload for a complete one", async () => {
    const file = await nucleus.defineFile(fdt);
    const text = lines(numbered(2));
    expect(await refusal(send([start(file), data(text)]))).toContain("without its end message");
    expect(await refusal(send([start(file), data(text), end(text + text)]))).toContain("declares");
    expect(await refusal(send([start(file), data(text), end(text), data(text)]))).toContain("goes on after");
    expect(await refusal(send([data(text)]))).toContain("must begin with a start");
    expect(await unload(file)).toEqual([]);
  });

  test("refuses an unknown file or database, and a second load of one file", async () => {
    expect(await refusal(load(999, [{}]))).toBe("database 1 has no file 999");
    expect(await refusal(unload(999))).toBe("database 1 has no file 999");
    expect(await refusal(Array.fromAsync(utilities.unload({ database: 9, file: 1 })))).toBe(
      "there is no database 9",
    );
    const file = await nucleus.defineFile(fdt);
    const first = await loadHalfway(file);
    expect(await refusal(load(file, [{}]))).toContain("another utility");
    expect(await unload(file)).toEqual([]);
    first.finish();
    expect(await first.outcome).toBe("accepted");
  });

  test.each([
    ["the client", ({ cancel }) => cancel.abort()],
    [
      "its job",
      async () => {
        const jobs = connectTo(UtilityJobService, service.address, service.token);
        const [{ id }] = (await jobs.listJobs({ active: true })).jobs;
        await jobs.steerJob({ id, action: JobAction.CANCEL });
      },
    ],
    ["the utility", () => service.kill().then(() => service.restart())],
    ["the nucleus", () => nucleus.service.kill().then(() => nucleus.service.restart())],
    [
      "its PostgreSQL connection",
      async ({ pid, finish }) => {
        await nucleus.catalog.sql`select pg_terminate_backend(${pid}::integer, 5000)`;
        finish();
      },
    ],
  ])("leaves nothing behind when %s dies halfway", async (_, kill) => {
    const file = await nucleus.defineFile(fdt);
    const running = await loadHalfway(file);
    await kill(running);
    expect(await running.outcome).not.toBe("accepted");
    expect(await unload(file)).toEqual([]);
    await waitFor(async () => (await store(file, "AFTER")).isn === 1);
    expect((await load(file, numbered(3))).topIsn).toBe(4n);
    await expectNoLeftovers();
  });
});

describe("unload", () => {
  test("has committed changes that were not flushed yet, and no open ones", async () => {
    const file = await nucleus.defineFile(fdt);
    await store(file, "DONE");
    const open = nucleus.client.session();
    await open.call({ command: "N1", file, formatBuffer: "AA,4.", recordBuffer: "OPEN" });
    expect((await unload(file)).map(({ AA }) => AA)).toEqual(["DONE"]);
    open.abandon();
  });

  test("keeps its snapshot while a load replaces the file, and frees it when its reader leaves", async () => {
    const file = await nucleus.defineFile(fdt);
    await load(file, numbered(20_000));
    const leave = new AbortController();
    const [slow, leaving] = [{}, { signal: leave.signal }].map((options) =>
      utilities.unload({ database: 1, file }, options)[Symbol.asyncIterator](),
    );
    let records = (await slow.next()).value.recordCount;
    await leaving.next();
    await load(file, [{ AA: "LATER" }]);
    leave.abort();
    for (let part = await slow.next(); !part.done; part = await slow.next())
      records += part.value.recordCount;
    expect(records).toBe(20_000);
    await expectNoLeftovers();
  });
});

test("runs are limited in number, and a stalled upload in time", async () => {
  await service.restart({ INVERTA_UTILITY_RUNS_MAX: "1", INVERTA_UPLOAD_IDLE_MS: "1500" });
  const file = await nucleus.defineFile(fdt);
  const stalled = await loadHalfway(file);
  await expect(unload(file)).rejects.toMatchObject({ code: Code.ResourceExhausted });
  expect(await stalled.outcome).toBe("no input came for 1.5 seconds");
  expect(await unload(file)).toEqual([]);
});
