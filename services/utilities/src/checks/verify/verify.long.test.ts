import { type Client, Code } from "@connectrpc/connect";
import { UtilityJobService } from "@inverta/api/utilities/v1/job";
import { VerifyService } from "@inverta/api/utilities/v1/verify";
import { connectTo } from "@inverta/service";
import { Random, startNucleus, startService, type TestNucleus } from "@inverta/test/support";
import { beforeAll, describe, expect, test } from "vitest";

const fdt = `1,AA,8,A,DE,UQ\n1,AB,4,P,DE,NU\n1,MF,4,A,MU,DE,NU\n1,PG,PE\n2,PA,3,U,DE,NU\n1,TX,0,A,LB,NU
SP=AA(1,2),PA(1,3)`;
let nucleus: TestNucleus;
let checks: Client<typeof VerifyService>;
let jobs: Client<typeof UtilityJobService>;

beforeAll(async () => {
  nucleus = await startNucleus();
  const { address, token } = await startService("utilities", { INVERTA_POSTGRES_URL: nucleus.postgresUrl });
  checks = connectTo(VerifyService, address, token);
  jobs = connectTo(UtilityJobService, address, token);
});

const recordOf = (n) => ({ AA: `K${n}`, AB: -n, MF: ["X", `M${n % 7}`], PG: [{ PA: 1 }, { PA: n % 900 }] });
const code = (name) => (name.charCodeAt(0) << 8) | name.charCodeAt(1);

async function filled(records = [1, 2, 3, 4, 5].map(recordOf), fields = fdt) {
  const file = await nucleus.defineFile(fields);
  const session = nucleus.client.session();
  await session.transaction(async () => {
    for (const record of records) await session.file(file).store(record);
  });
  const { generation } = await nucleus.catalog.files.find(1, file);
  /** Runs SQL in which RECORDS and LIST stand for the file's tables. */
  const plant = async (text) => {
    await nucleus.management.flushBuffers({});
    return nucleus.catalog.sql.unsafe(
      text
        .replaceAll("RECORDS", `inverta_data.records_${generation}`)
        .replaceAll("LIST", `inverta_data.inverted_${generation}`),
    );
  };
  return { file, plant, generation, session };
}

async function verify(file, request = {}) {
  const { job: id } = await checks.verify({ database: 1, files: [file], ...request });
  const { job } = (await Array.fromAsync(jobs.watchJob({ id }))).at(-1);
  expect(job.problem).toBe("");
  expect(job.conditionCode).toBe(job.result.findingCount > 0 ? 4 : 0);
  return { ...job.result, report: job.report };
}

const brief = ({ findings }) =>
  findings.map(({ kind, isn, descriptor, value }) => [kind, isn, descriptor, value].join(" ").trim());

test("a sound file has no findings, and what was committed just before is included", async () => {
  const { file } = await filled();
  expect(await verify(file)).toMatchObject({
    findings: [],
    checked: [{ file, records: 5, entries: 40, complete: true, rebuild: false }],
  });
});

describe("the index", () => {
  test("a missing entry, an extra one, an orphan and one of no descriptor", async () => {
    const { file, plant } = await filled();
    await plant(`
      insert into LIST select 4, 0, descriptor, key from LIST where isn = 2 and descriptor = ${code("AB")};
      insert into LIST select 99, occurrence, descriptor, key from LIST where isn = 5 and descriptor = ${code("SP")} and occurrence = 2;
      insert into LIST values (3, 0, ${code("ZZ")}, '\\x0102');
      delete from LIST where isn = 1 and descriptor = ${code("AA")}`);
    const result = await verify(file);
    expect(brief(result)).toEqual([
      'missing-entry 1 AA "K1"',
      "unknown-descriptor 3 ZZ X'0102'",
      "extra-entry 4 AB -2",
      'orphan-entry 99 SP "K5005"',
    ]);
    expect(result.report).toContain(`- file ${file}, ISN 1, AA = "K1": the index lacks this value`);
    expect(result.report).toContain(`+ file ${file}, ISN 99, SP(2) = "K5005": no record has this ISN`);
    expect(result.report.join()).toContain(`inverta file reinvert --file ${file}`);

    expect(brief(await verify(file, { descriptors: ["AB"] }))).toEqual(["extra-entry 4 AB -2"]);
    expect(brief(await verify(file, { fromIsn: 2n, toIsn: 3n }))).toEqual([
      "unknown-descriptor 3 ZZ X'0102'",
    ]);
    expect(await verify(file, { errorLimit: 3 })).toMatchObject({
      findingCount: 3,
      checked: [{ complete: false }],
    });
    expect(await verify(file, { errorLimit: 4 })).toMatchObject({
      findingCount: 4,
      checked: [{ complete: true }],
    });
  });

  test("an entry under the wrong occurrence is both missing and extra", async () => {
    const { file, plant } = await filled();
    await plant(
      `update LIST set occurrence = 3 where isn = 2 and descriptor = ${code("PA")} and occurrence = 2`,
    );
    expect((await verify(file)).findings).toMatchObject([
      { flag: "-", isn: 2, occurrence: 2, value: "2" },
      { flag: "+", isn: 2, occurrence: 3, value: "2" },
    ]);
  });

  test("two records with one unique value", async () => {
    const { file, plant } = await filled([{ AA: "ONE" }, { AA: "TWO" }], "1,AA,8,A,DE,UQ");
    await plant(`update RECORDS set image = (select image from RECORDS where isn = 1) where isn = 2;
      update LIST set key = (select key from LIST where isn = 1) where isn = 2`);
    expect(brief(await verify(file))).toEqual(['duplicate-value 2 AA "ONE"']);
  });

  test("a foreign key without its primary record", async () => {
    const primary = await filled([{ ID: "A" }, { ID: "B" }], "1,ID,4,A,DE,UQ,NC,NN");
    const fields = `1,FK,4,A,DE,NC\nRC=REFINT(FK,${primary.file},ID/DX,UX)`;
    const { file } = await filled([{ FK: "A" }, { FK: "B" }, { FK: null }], fields);
    expect(brief(await verify(file))).toEqual([]);
    await primary.plant("delete from RECORDS where isn = 2; delete from LIST where isn = 2");
    expect(brief(await verify(file))).toEqual(['broken-reference 2 FK "B"']);
  });
});

describe("the records", () => {
  test("an image that is cut short, of an unknown version or with a bad number", async () => {
    const { file, plant } = await filled();
    await plant(`update RECORDS set image = substring(image for 5) where isn = 1;
      update RECORDS set image = set_byte(image, 2, 9) where isn = 2;
      update RECORDS set image = set_byte(image, 7, 170 + 80) where isn = 3;
      update RECORDS set image = '' where isn = 4`);
    const result = await verify(file);
    expect(result.findings.map(({ kind, isn, detail }) => `${kind} ${isn} ${detail}`)).toEqual([
      expect.stringMatching(/^damaged-image 1 .*ends inside a value/),
      expect.stringMatching(/^damaged-image 2 .*FDT version 9/),
      expect.stringMatching(/^damaged-image 3 .*field AB holds no decimal/),
      expect.stringMatching(/^damaged-image 4 .*no header/),
    ]);
    expect(result.checked[0].rebuild).toBe(false);
  });

  test("a missing chunk, a shortened one, and an object that would be collected", async () => {
    const { file, plant } = await filled(
      [1, 2, 3, 4].map((n) => ({ AA: `K${n}`, TX: `${n}`.repeat(600_000) })),
    );
    expect((await verify(file)).checked).toMatchObject([{ largeValues: 4, findings: 0 }]);
    const of = (n) =>
      `(select object from inverta.chunks where number = 1 and get_byte(bytes, 0) = ${48 + n})`;
    await plant(`delete from inverta.chunks where number = 2 and object = ${of(1)};
      update inverta.chunks set bytes = substring(bytes for 10) where number = 1 and object = ${of(2)};
      update inverta.large_objects set logged = false where id = ${of(3)}`);
    expect((await verify(file)).findings).toMatchObject([
      { kind: "missing-chunks", isn: 1, detail: expect.stringMatching(/field TX.* has 2 of its 3 chunks/) },
      { kind: "missing-chunks", isn: 2, detail: expect.stringContaining("after 10 of its 600000 bytes") },
      { kind: "missing-chunks", isn: 3, detail: expect.stringContaining("will be deleted") },
    ]);
  });

  test("ISNs beyond the bounds or used twice, a lost key and lost tables", async () => {
    const { file, plant, generation } = await filled([{ AA: "A" }, { AA: "B" }], "1,AA,8,A");
    await plant(`alter table RECORDS drop constraint records_${generation}_pkey;
      insert into RECORDS select unnest(array[0, 2, 3]), image from RECORDS where isn = 1`);
    expect(brief(await verify(file))).toEqual([
      "damaged-table",
      "isn-out-of-bounds 0",
      "duplicate-isn 2",
      "isn-out-of-bounds 3",
    ]);
    await plant("drop table LIST");
    expect((await verify(file)).findings).toMatchObject([{ detail: expect.stringContaining("missing") }]);
  });

  test("records from before a field was added are sound", async () => {
    const { file, session } = await filled();
    await nucleus.management.addFields({ file, fields: "1,NF,4,A,NU" });
    await session.transaction(() => session.file(file).store(recordOf(6)));
    expect((await verify(file)).checked).toMatchObject([{ records: 6, findings: 0 }]);
  });
});

test("it stays clean while users store, update, delete and back out", async () => {
  const { file } = await filled(Array.from({ length: 150 }, (_, n) => recordOf(n + 1)));
  let [running, next] = [true, 1000];
  const users = [0, 1, 2].map(async (user) => {
    const random = new Random(user + 1);
    const session = nucleus.client.session();
    const records = session.file(file);
    const backOut = new Error("back out");
    while (running) {
      const work = session.transaction(async () => {
        await records.update(user * 50 + 1 + random.below(50), recordOf(next++));
        const isn = await records.store({ ...recordOf(next++), TX: "x".repeat(random.below(20_000)) });
        if (random.chance(0.3)) await records.delete(isn);
        if (random.chance(0.2)) throw backOut;
      });
      await work.catch((error) => expect(error).toBe(backOut));
    }
  });
  const positions = new Set();
  try {
    while (positions.size < 8) {
      const { findings, position } = await verify(file);
      expect(findings).toEqual([]);
      positions.add(position);
    }
  } finally {
    running = false;
    await Promise.all(users);
  }
});

test("a request that cannot be met is refused without a job", async () => {
  const { file } = await filled([]);
  const before = await jobs.listJobs({ limit: 1 });
  for (const [request, code, message] of [
    [{ database: 9 }, Code.NotFound, "there is no database 9"],
    [{ files: [file, 999] }, Code.NotFound, "database 1 has no file 999"],
    [{ descriptors: ["TX"] }, Code.InvalidArgument, `file ${file} has no descriptor`],
    [{ fromIsn: 5n, toIsn: 4n }, Code.InvalidArgument, "runs backwards"],
    [{ toIsn: 2n ** 63n }, Code.InvalidArgument, "ISNs run from 1"],
    [{ errorLimit: 10_001 }, Code.InvalidArgument, "10000 at most"],
  ]) {
    await expect(checks.verify({ database: 1, files: [file], ...request })).rejects.toMatchObject({
      code,
      rawMessage: expect.stringContaining(message),
    });
  }
  expect(await jobs.listJobs({ limit: 1 })).toEqual(before);
});
