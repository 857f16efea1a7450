import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { openCatalog } from "@inverta/catalog";
import { connectTo } from "@inverta/service/client";
import { createEmptyGeneration } from "@inverta/store";
import { afterAll, expect, test } from "vitest";
import { createTestPostgres, startPlatform, temporaryFolder } from "../support/index.ts";

const platform = await startPlatform();
const folder = temporaryFolder();
const targetUrl = await createTestPostgres();
const [catalog, target] = [openCatalog(platform.endpoints.postgres), openCatalog(targetUrl)];
const nucleus = connectTo(NucleusService, platform.service("nucleus").address, platform.token);
afterAll(() => Promise.all([catalog.close(), target.close()]));

const run = (line, input) => platform.inverta(line.split(" "), { cwd: folder, input });
const lines = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const read = (name) => readFileSync(join(folder, name), "latin1");

async function inverta(line, input) {
  const { code, stdout, stderr } = await run(line, input);
  expect(code, `${line}: ${stderr}`).toBe(0);
  return stdout;
}

async function commit(...calls) {
  const input = [...calls.map((call) => ({ file: 1, ...call })), { cmd: "ET" }].map((call) =>
    JSON.stringify(call),
  );
  for (const reply of lines(await inverta("call", input.join("\n")))) expect(reply).toMatchObject({ rsp: 0 });
}

const expectTable = (name, rows) =>
  expect
    .poll(async () => [...(await target.sql.unsafe(`select * from kept.${name} order by isn`))], {
      timeout: 30_000,
    })
    .toEqual(rows);

test("every reader of the log follows hidden, changed and added fields, and an invert", async () => {
  writeFileSync(join(folder, "fdt"), "1,AA,2,A\n1,SE,6,A\n1,AB,3,U,NU\n1,GA,PE\n2,PA,1,A\n2,PS,6,A");
  writeFileSync(join(folder, "fdu"), "name = STAFF\ndssize = 1m\nmaxisn = 5\nmaxrecl = 500");
  expect((await run("file define --file 1 --fdt fdt --fdu fdu --isn-size 3")).stderr).toMatch(
    /DSSIZE is ignored: physical/,
  );
  expect((await catalog.files.find(1, 1)).parameters).toMatchObject({
    maxIsn: 0,
    recordBytesMax: 500,
    isnSize: 3,
  });
  await inverta("cdc subscribe all --file 1");
  await inverta(`cdc target add kept --file 1 --url ${targetUrl} --schema kept`);
  await commit(
    { cmd: "N1", fb: "AA,SE,GA1.", rb: "K1SECRETpHIDDEN" },
    { cmd: "N1", fb: "AA,AB.", rb: "K2007" },
  );

  expect(await inverta("file delete-field SE,PS --file 1")).toBe(
    "File 1 of database 1: deleted field SE, PS. Its FDT version is 2.\n",
  );
  await expectTable("staff", [
    { isn: "1", aa: "K1", ab: "0" },
    { isn: "2", aa: "K2", ab: "7" },
  ]);
  await inverta("file change-field AB --file 1 --format P --length 6 --set NC");
  expect(JSON.parse(await inverta("file add-field 1,NF,2,A,DE --file 1 --json"))).toMatchObject({
    state: "finished",
    records: 2,
  });
  await inverta("file invert AA,UQ --file 1");
  await commit({ cmd: "A1", op1: "H", isn: 1, fb: "NF,PA1.", rb: "nfq" });

  const visible = { ISN: 1, AA: "K1", AB: null, GA: [{ PA: "q" }], NF: "nf" };
  expect(lines(await inverta("unload --file 1"))[0]).toEqual(visible);
  await expectTable("staff", [
    { isn: "1", aa: "K1", ab: null, nf: "nf" },
    { isn: "2", aa: "K2", ab: "7", nf: "" },
  ]);
  await expectTable("staff_ga", [{ isn: "1", ga_index: 1, pa: "q" }]);
  const event = lines(await inverta("cdc tail all --from start --count 3 --json")).at(-1);
  expect([event.before, event.after]).toEqual([{ ...visible, GA: [{ PA: "p" }], NF: "" }, visible]);
  await inverta("post run --file 1 --mode all --format jsonl --out post");
  expect(lines(read("post/1.jsonl")).map(({ record }) => record)).toContainEqual(
    expect.objectContaining({ AA: "K2", AB: 7 }),
  );
  expect(read("post/1.jsonl")).not.toMatch(/SECRET|HIDDEN|_V1/);
  await inverta("cdc extract --file 1 --ascii --out extract");
  // A record with a null is written compressed.
  expect(read("extract")).toContain("\x03K1\xc1\x01\x02q\x03nf");
  expect(read("extract")).toContain("K2\0\0\0\0\0\x7c\0  ");
  writeFileSync(join(folder, "select"), "SELECT ALL FROM FILE 1 DISPLAY ALL END");
  const selected = await inverta("cdc select select");
  expect([selected.includes("nf"), /SECRET|HIDDEN/.test(selected)]).toEqual([true, false]);

  await inverta("file undelete-field SE --file 1");
  await expect
    .poll(async () => (await target.sql`select * from kept.staff where isn = 1`)[0]?.se, { timeout: 30_000 })
    .toBe("SECRET");
  expect(JSON.parse(await inverta("file compare 1 --file 1 --json")).differences).toEqual([
    { name: "AA", before: "1,AA,2,A", after: "1,AA,2,A,DE,UQ" },
    { name: "AB", before: "1,AB,3,U,NU", after: "1,AB,6,P,NC" },
    { name: "PS", before: "2,PS,6,A", after: expect.stringContaining("DELETED") },
    { name: "NF", before: null, after: "1,NF,2,A,DE" },
  ]);
});

test("they follow a rename, a replacement and a renumbering, each of which is a checkpoint", async () => {
  await inverta("file rename CREW --file 1");
  await expectTable("crew_ga", [{ isn: "1", ga_index: 1, pa: "q" }]);

  const ended = new AbortController();
  const { value: lock } = await nucleus.lockFile({ file: 1 }, ended)[Symbol.asyncIterator]().next();
  await createEmptyGeneration(catalog, Number(lock.nextGeneration));
  await nucleus.switchGeneration({
    file: 1,
    generation: lock.nextGeneration,
    replacesRecords: true,
    detail: "emptied by hand",
  });
  await expectTable("crew_ga", []);
  await commit({ cmd: "N1", fb: "AA.", rb: "K3" });
  await inverta("post run --file 1 --mode delta --format jsonl --out delta");
  expect(lines(read("delta/1.jsonl")).map(({ record }) => record.AA)).toEqual(["K3"]);

  await inverta("file renumber 2 --file 1");
  expect(lines(await inverta("unload --file 2"))).toMatchObject([{ ISN: 3, AA: "K3" }]);
  const messages = lines(await inverta("cdc tail all --from start --notices --idle 1 --json"));
  expect(messages.map(({ op, notice, cause = "" }) => `${op ?? notice} ${cause}`.trim()).slice(2)).toEqual([
    "redefined deleted field SE, PS",
    "redefined changed 1,AB,3,U,NU to 1,AB,6,P,NC",
    "fields-added",
    "redefined inverted AA",
    "u",
    "redefined undeleted field SE",
    "redefined renamed STAFF to CREW",
    "t replace",
    "defined",
    "loaded",
    "c",
    "t file-delete",
  ]);
  const { history } = JSON.parse(await inverta("file history --file 1 --json"));
  expect(history.map(({ fdtVersion }) => fdtVersion)).toEqual([1, 2, 3, 4, 5, 6, 7, 7, 7]);
  expect(await inverta("log checkpoints")).toMatch(
    /SYNS.*added NF.*\n.*SYNP.*inverted AA[\s\S]*SYNP.*emptied by hand.*\n.*SYNS.*renumbered file 1 to 2/,
  );
  await inverta("verify");
});
