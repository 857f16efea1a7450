// Splitting a file, and subscribing to the result, on a whole platform with two databases.
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { JobAction, JobState, UtilityJobService } from "@inverta/api/utilities/v1/job";
import { SplitService } from "@inverta/api/utilities/v1/split";
import { openCatalog } from "@inverta/catalog";
import { type Call, connect, consume } from "@inverta/client";
import { connectTo } from "@inverta/service/client";
import { afterAll, describe, expect, test } from "vitest";
import { startPlatform, waitFor } from "../support/index.ts";

const unit = 2 ** 24;
const fdt = "1,AA,5,U,DE,UQ\n1,AB,8,A,DE,NU\n1,AC,3,A,MU,NU\n1,TX,0,A,LB,NU\n";
const long = "0123456789".repeat(60_000);
/** With gaps in the ISNs, keys in another order, and more records in one partition than a block of ISNs has. */
const source = Array.from({ length: 2500 }, (_, index) => ({
  ISN: 3 * index + 2,
  AA: (index * 7) % 2500,
  AB: `N${index % 9}`,
  AC: ["X", "Y"].slice(index % 3),
  TX: index === 1 || index === 350 ? long + index : "",
}));
const idOf = ({ AA }) => (AA <= 99 ? 1 : AA <= 2199 ? 2 : 3);
const isnOf = (record) => idOf(record) * unit + record.ISN;

const platform = await startPlatform();
const { home, token } = platform;
const catalog = openCatalog(platform.endpoints.postgres, { applicationName: "test", connectionsMax: 3 });
afterAll(() => catalog.close());

const run = async (line: string, input?: string) => {
  const { code, stdout, stderr } = await platform.inverta(line.split(" "), { input });
  expect(code, stderr).toBe(0);
  return stdout;
};
const refusal = async (line: string) => {
  const { code, stderr } = await platform.inverta(line.split(" "), { input: "" });
  expect(code, line).toBe(1);
  return stderr;
};
const lines = (text: string) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
/** What they leave open is backed out. */
const call = async (...calls: Call[]) => {
  await using client = connect({ home });
  const session = client.session();
  const replies = [];
  for (const each of calls) replies.push(await session.call(each));
  return replies;
};
const erasure = { command: "E1", file: 5, isn: 2 };
const nucleus = (db: number) => connectTo(NucleusService, platform.service("nucleus", db).address, token);
const jobs = () => connectTo(UtilityJobService, platform.service("utilities").address, token);
const ended = async (id: bigint) => (await Array.fromAsync(jobs().watchJob({ id }))).at(-1)?.job;
const part = (high: string | undefined, database: number, file: number) => ({ high, database, file });
const startSplit = async (into = {}, file = 5) => {
  const partitions = [part("99", 1, 21), part(undefined, 2, 22)];
  const splits = connectTo(SplitService, platform.service("utilities").address, token);
  const request = { database: 1, file, into: { database: 10, file: 7, field: "AA", partitions, ...into } };
  return (await splits.splitFile(request)).job;
};
const everything = async () => {
  await Promise.all([1, 2].map((db) => nucleus(db).flushBuffers({})));
  const files = await catalog.sql`select database, file, generation from inverta.files order by 1, 2`;
  return { files: [...files], partitioned: (await catalog.routing.read()).files };
};

await Promise.all([
  run("db create --db 2"),
  nucleus(1).defineFile({ file: 5, name: "PARTS", fdt, parameters: { programRefresh: true } }),
]);
await run("load --file 5 -", source.map((record) => JSON.stringify(record)).join("\n"));

describe("a split", { timeout: 120_000 }, () => {
  test("refuses what cannot be, and changes nothing", async () => {
    const define = (file: number, text: string, parameters = {}) =>
      nucleus(1).defineFile({ file, name: `F${file}`, fdt: text, parameters });
    await define(30, "1,AA,5,U,DE,UQ");
    await define(31, "1,AA,5,U,DE\nHT=REFINT(AA,30,AA/DX,UX)");
    await define(32, fdt);
    await run("load --file 32 -", `{"ISN":${unit},"AA":1}`);
    const before = await everything();
    for (const [into, file, message] of [
      [{ partitions: [part("99", 1, 21), part("98", 2, 22)] }, 5, "ranges of partitions 1 and 2 overlap"],
      [{ partitions: [part("99", 2, 21), part("199", 2, 21)] }, 5, "both are file 21 of database 2"],
      [{ partitions: [part("99", 2, 21), part(undefined, 1, 30)] }, 5, "database 1 already has a file 30"],
      [{ partitions: [part(undefined, 9, 21)] }, 5, "there is no database 9"],
      [{ database: 2 }, 5, "database 2 has a nucleus"],
      [{ field: "AC" }, 5, "must be an elementary descriptor"],
      [{}, 6, "database 1 has no file 6"],
      [{}, 30, "constraint HT ties file 31 to file 30"],
      [{}, 31, "constraint HT ties file 31 to file 30"],
      [{}, 32, "has ISNs up to 16777216, but a partition may have 16777215"],
    ] as const)
      await expect(startSplit(into, file)).rejects.toThrow(message);
    const unfit = await ended(await startSplit({ partitions: [part("99", 1, 21), part("2498", 2, 22)] }));
    expect(unfit?.problem).toContain(`ISN ${source.find(({ AA }) => AA === 2499)?.ISN} fits no partition`);
    expect(await everything()).toEqual(before);
  });

  test.each(["cancelled", "killed"])(
    "keeps updates out, and leaves nothing if %s at its last step",
    async (end) => {
      const before = await everything();
      let id = 0n;
      let cancelled: Promise<unknown> | undefined;
      await catalog.routing.change(async () => {
        id = await startSplit();
        await waitFor(
          async () => (await jobs().getJob({ id })).job?.progress?.step === "defining the partitioned file",
        );
        expect((await everything()).files).toHaveLength(before.files.length + 2);
        if (end === "killed") return void process.kill(platform.service("utilities").pid, "SIGKILL");
        expect(await call(erasure, { ...erasure, command: "L1", formatBuffer: "AA." })).toMatchObject([
          { response: 17 },
          { response: 0 },
        ]);
        // Its answer waits for the job's end, but the source's lock ends at once.
        cancelled = jobs().steerJob({ id, action: JobAction.CANCEL });
        await waitFor(async () => (await call(erasure))[0].response === 0);
      });
      await cancelled;
      expect((await waitFor(() => ended(id)))?.state).toBe(
        end === "killed" ? JobState.INTERRUPTED : JobState.CANCELLED,
      );
      expect(await everything()).toEqual(before);
    },
  );

  test("gives each partition its records, with their ISNs and large values", async () => {
    expect(
      await run(
        "partition split --from 1/5 --db 10 --file 7 --field AA --part 99=1/21 --part 2199=2/22 --part *=2/23",
      ),
    ).toContain("Partition 2, up to 2199: 2,100 records in file 22 of database 2.");
    const [whole, ...parts] = await Promise.all(
      ["1 --file 5", "1 --file 21", "2 --file 22", "2 --file 23"].map(async (file) =>
        lines(await run(`unload --db ${file}`)),
      ),
    );
    expect(whole).toEqual(source);
    expect(parts).toEqual([1, 2, 3].map((id) => source.filter((record) => idOf(record) === id)));
    expect((await catalog.files.find(2, 23))?.parameters.programRefresh).toBe(true);
    const [found, deleted] = [
      ...(await call({ command: "S1", database: 10, file: 7, searchBuffer: "AA.", valueBuffer: "02450" })),
      ...(await call(erasure)),
    ];
    expect([found.isn, deleted.response]).toEqual([isnOf(source[350]), 0]);
  });

  test("commands that need a real database say so", async () => {
    const commands = [
      "unload --file 7",
      "load --file 7 -",
      "file list",
      `cdc target add t --file 7 --schema s --url ${platform.endpoints.postgres}`,
    ];
    for (const message of await Promise.all(commands.map((line) => refusal(`${line} --db 10`))))
      expect(message).toContain(
        "database 10 is virtual, and this needs a real one; name a partition, such as file 21 of database 1",
      );
  });
});

describe("a subscription to a partitioned file", { timeout: 120_000 }, () => {
  const options = { home, subscription: "parts", name: "copier" };

  test("keeps a copy exact, across a restart of its consumer and a partition's refresh", async () => {
    await run("cdc subscribe parts --db 10 --file 7 --initial-state --encoding protobuf");
    const copy = new Map();
    const places = new Map();
    const follow = async (isDone: (notice) => boolean) => {
      await using consumer = consume(options);
      for await (const { changes, notice, acknowledge } of consumer) {
        if (notice?.notice === "partition-emptied")
          for (const isn of copy.keys()) if (isn >= notice.fromIsn && isn <= notice.toIsn) copy.delete(isn);
        for (const { isn, after, source } of changes) {
          expect(source).toMatchObject({
            db: 10,
            file: 7,
            partition: Math.floor(isn / unit),
            realDb: isn < 2 * unit ? 1 : 2,
          });
          const place = Number(source.position) * 2 ** 32 + source.index;
          expect(place).toBeGreaterThan(places.get(source.realDb) ?? 0);
          places.set(source.realDb, place);
          if (after?.TX.largeObject)
            after.TX = Buffer.concat(await Array.fromAsync(consumer.readLarge(7, "TX", after.TX))).toString();
          if (after) copy.set(isn, after);
          else copy.delete(isn);
        }
        if (isDone(notice)) return await acknowledge();
      }
    };
    const expected = new Map(source.map((record) => [isnOf(record), { ...record, ISN: isnOf(record) }]));
    let whole = 0;
    await follow((notice) => notice?.notice === "initial-state-ended" && ++whole === 3);
    expect(copy).toEqual(expected);

    const [changed, stored] = [isnOf(source[0]), 3 * unit + 7500];
    const replies = await call(
      {
        command: "A1",
        database: 10,
        file: 7,
        isn: changed,
        option1: "H",
        formatBuffer: "AB.",
        recordBuffer: "CHANGED ",
      },
      { command: "N1", database: 10, file: 7, formatBuffer: "AA.", recordBuffer: "09999" },
      { command: "ET", database: 10 },
    );
    expect(replies).toMatchObject([{ response: 0 }, { response: 0, isn: stored }, { response: 0 }]);
    await nucleus(2).refreshFile({ file: 22 });
    expected.set(changed, { ...source[0], ISN: changed, AB: "CHANGED" });
    expected.set(stored, { ISN: stored, AA: 9999, AB: "", AC: [], TX: "" });
    for (const record of source) if (idOf(record) === 2) expected.delete(isnOf(record));
    let left = 3;
    await follow(() => --left === 0);
    expect(copy).toEqual(expected);
  });

  test("is read by a token only if that may read every partition", async () => {
    await run("role create half read:1/21");
    await run("role create all read:1/21 read:2");
    const first = async (role: string) => {
      const given = (await run(`token create ${role} --role ${role}`)).trim();
      return platform.inverta(["cdc", "tail", "parts", "--from", "start", "--count", "1"], {
        env: { INVERTA_TOKEN: given },
      });
    };
    const [half, all] = await Promise.all([first("half"), first("all")]);
    expect(half).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining("may not read") });
    expect(all).toMatchObject({ code: 0, stdout: expect.stringContaining("file 7 ISN") });
  });

  test("is filtered, read, described and deleted by its name", async () => {
    const subscribe = `cdc subscribe few --db 10 --file 7 --initial-state --filter 7:(ISN=${unit + 5})or(AA=9999)`;
    await run(subscribe);
    const [events, again, ...refusals] = await Promise.all([
      run("cdc tail few --db 10 --from start --count 2 --json"),
      run(`${subscribe} --json`),
      refusal("cdc subscribe FEW --file 5"),
      refusal("cdc change few --add-file 5"),
      refusal("cdc replay few --after 1"),
      refusal("cdc unsubscribe few@2 --yes"),
    ]);
    expect(
      lines(events)
        .map(({ after }) => after.AA)
        .sort(),
    ).toEqual([7, 9999]);
    expect(JSON.parse(again).members).toMatchObject([
      { name: "few@1", files: [21], created: false, warning: null },
      { name: "few@2", files: [22, 23], memberOf: { name: "few", db: 10, file: 7 } },
    ]);
    expect(refusals).toEqual(
      ["few already exists", "has exactly that file", "name a member, such as few@1", "delete that"].map(
        (text) => expect.stringContaining(text),
      ),
    );
    await run("partition drop --db 10 --file 7 --yes");
    expect(JSON.parse(await run("cdc status few --json")).members[1].warning).toContain("has been dropped");
    await run("cdc unsubscribe few --yes");
    expect((await catalog.subscriptions.list()).map(({ name }) => name)).toEqual(["parts@1", "parts@2"]);
    // Its name is free again in NATS too.
    await run("cdc subscribe few --file 5");
  });
});
