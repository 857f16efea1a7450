// The commands that need no server, on the example's files.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTestHome, temporaryFolder } from "@inverta/test/support";
import { expect, test } from "vitest";

const root = join(import.meta.dirname, "../../../..");
const folder = temporaryFolder();
execFileSync(process.execPath, [join(root, "examples/warehouse/make-extracts.ts"), folder]);
const home = createTestHome();
const inverta = (line) => home.inverta(line.split(" "), { cwd: folder });
const read = (name) => readFileSync(join(folder, name), "utf8");
const list = (name) => readdirSync(join(folder, name)).sort();
const monday = "--input monday.cdco --input-format adacdc --fdt parts.fdt";

test("the limits that analyze proposes make a profile, which goes over the default", async () => {
  const analysis = JSON.parse(
    (await inverta(`post analyze --file 11 ${monday} --coverage 60 --json`)).stdout,
  );
  const [markets, stock] = analysis.files[0].fields;
  expect(markets).toMatchObject({ name: "AE", most: 4, limit: 3 });
  writeFileSync(
    join(folder, "parts.json"),
    Buffer.from(`\ufeff${JSON.stringify(analysis.profile)}`, "utf16le"),
  );
  mkdirSync(home.home, { recursive: true });
  writeFileSync(join(home.home, "default-profile.json"), '{"format":"csv","outputName":"&&PROFILE-&&DBID"}');
  const result = await inverta(`post run --profile parts.json ${monday} --out limited --json`);
  writeFileSync(join(home.home, "default-profile.json"), "{}");
  expect(JSON.parse(result.stdout)).toMatchObject({
    rowsWritten: { S: 20, U: 100, D: 10 },
    reports: [{ exceptions: markets.cut + stock.cut }],
  });
  expect(list("limited")).toEqual(["parts-00012.csv", "parts-00012.exceptions", "parts-00012.totals"]);
});

test("a combined file is split, and a cut one is refused whole", async () => {
  await inverta(`post run --file 11 --file 12 ${monday} --format jsonl --combined all --out .`);
  writeFileSync(join(folder, "cut"), read("all").slice(0, -40));
  const [whole, cut] = await Promise.all([
    inverta("post split all --out whole"),
    inverta("post split cut --out none"),
  ]);
  expect(whole.code).toBe(0);
  expect(list("whole")).toEqual(["11.jsonl", "11.totals", "12.jsonl", "12.totals"]);
  expect(read("whole/11.jsonl").split("\n")).toHaveLength(131);
  expect(cut).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^inverta: cut: offset \d+: .* is cut/),
  });
  expect(list("none")).toEqual([]);
});

test("a write that does not fit names its folder, and leaves nothing", () => {
  const command = `post run --file 11 ${monday} --format jsonl --out small`.split(" ");
  const { status, stderr } = spawnSync(
    "sh",
    ["-c", 'ulimit -f 8; exec "$@"', "sh", process.execPath, join(root, "bin/inverta.js"), ...command],
    {
      cwd: folder,
      encoding: "utf8",
      env: { ...process.env, INVERTA_HOME: home.home, NODE_DISABLE_COMPILE_CACHE: "1" },
    },
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining("the disk of small is full")]);
  expect(list("small")).toEqual([]);
});

test("a deck's parameters describe its unload", async () => {
  const deck = (parameters) => `ADACMP DECOMPRESS ${parameters}\nADACMP FNDEF='01,AA,1,A,MU'\n`;
  writeFileSync(join(folder, "german.deck"), deck("UACODE=273,MUPECOUNT=2"));
  writeFileSync(join(folder, "format.deck"), deck("FORMAT='AA1.'"));
  writeFileSync(join(folder, "german.unl"), Buffer.from("000700000001d0", "hex"));
  const run = (name) =>
    inverta(
      `post run --file 11 --input german.unl --input-format unload --fdt ${name}.deck --format jsonl --out ${name}`,
    );
  const [german, format] = await Promise.all([run("german"), run("format")]);
  expect(german).toMatchObject({ code: 0, stderr: expect.stringContaining("the unload has no ISNs") });
  expect(JSON.parse(read("german/11.jsonl")).record.AA).toEqual(["ü"]);
  expect(format).toMatchObject({ code: 1, stderr: expect.stringContaining("format.deck has a FORMAT") });
});

test("another file's DDM, and an earlier run's rejects, get a note", async () => {
  writeFileSync(join(folder, "other.nsd"), read("PARTS.NSD").replace("FILE: 011", "FILE: 099"));
  mkdirSync(join(folder, "again"));
  writeFileSync(join(folder, "again/rejects.txt"), "");
  const { code, stderr } = await inverta(`post run --file 11 ${monday} --ddm other.nsd --out again`);
  expect(code).toBe(0);
  expect(stderr).toContain("other.nsd describes file 99, and is used for file 11");
  expect(stderr).toContain("are of an earlier run");
});
