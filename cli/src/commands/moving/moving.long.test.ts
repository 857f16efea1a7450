import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTestHome, startPlatform, type TestPlatform, temporaryFolder } from "@inverta/test/support";
import { beforeAll, expect, test } from "vitest";

const cwd = temporaryFolder();
const put = (name, content) => writeFileSync(join(cwd, name), content);
const get = (name) => readFileSync(join(cwd, name), "utf8");
let platform: TestPlatform;

const attempt = (line, home = platform) => home.inverta(line.split(" "), { cwd });

async function inverta(line, home = platform) {
  const { code, stdout, stderr } = await attempt(line, home);
  expect(code, stderr).toBe(0);
  return stdout;
}

beforeAll(async () => {
  platform = await startPlatform();
  put("parts.fdt", "1,AA,8,A,DE,UQ\n1,AB,3,P");
  await inverta("file define --file 7 --name PARTS --fdt parts.fdt");
});

test("records go from CSV through a mass update and an export into a mainframe database", async () => {
  put("parts.TSV", "aa\tab\nÄ\t-1\nB\tx\nC\t3\nD\t4\n");
  const loaded = JSON.parse(await inverta("load --file 7 parts.TSV --max-rejects 1 --json"));
  expect(loaded).toMatchObject({ loaded: 3, rejected: 1, conditionCode: 4, rejectFile: "parts.rejects.TSV" });
  expect([get("parts.rejects.TSV"), get("parts.rejects.TSV.txt")]).toEqual([
    "aa\tab\r\nB\tx\r\n",
    "line 3, field AB: expected a number\n",
  ]);

  await inverta("unload --file 7 --select AB,1,U,GT. --value 3 --out some.csv --isn-list isns");
  expect([get("some.csv"), get("isns")]).toEqual(["ISN,AA,AB\r\n3,D,4\r\n", "3\n"]);
  put("more.jsonl", '{"AA":"C"}');
  const update = "mass-update --file 7 more.jsonl --delete-list isns --save-deleted gone.jsonl";
  expect((await attempt(update)).code).toBe(2);
  expect((await attempt(`${update} --yes`)).stderr).toContain("is unique");
  expect(existsSync(join(cwd, "gone.jsonl"))).toBe(false);
  expect(await inverta(`${update} --delete 2 --yes`)).toContain("Deleted 2 records and added 1 record");
  expect(get("gone.jsonl")).toBe('{"ISN":2,"AA":"C","AB":3}\n{"ISN":3,"AA":"D","AB":4}\n');

  await Promise.all([inverta("export all.export"), inverta("db create --db 2 --edition mainframe")]);
  expect(await inverta("import all.export --db 2 --as 9")).toBe("Imported file 9, PARTS, with 2 records.\n");
  expect(await inverta("unload --db 2 --file 9")).toBe(
    '{"ISN":1,"AA":"Ä","AB":-1}\n{"ISN":4,"AA":"C","AB":0}\n',
  );
});

test("a failed unload leaves an earlier output alone", async () => {
  put("kept.csv", "earlier");
  expect((await attempt("unload --file 8 --out kept.csv")).code).toBe(1);
  expect(get("kept.csv")).toBe("earlier");
  expect(readdirSync(cwd).filter((name) => name.endsWith(".partial"))).toEqual([]);
});

test("compress and decompress need no server, and take a deck's parameters", async () => {
  const idle = createTestHome();
  put("deck", "ADACMP COMPRESS USERISN,UACODE=273\nADACMP FNDEF='01,AA,2,A'\nADACMP FNDEF='01,AB,2,P'");
  put("raw", Buffer.from("000c0000000000054a40012d", "hex"));
  await inverta("compress raw --format mainframe --fdt deck --out raw.cmp", idle);
  expect(await inverta("decompress raw.cmp --format csv", idle)).toBe("ISN,AA,AB\r\n5,Ä,-12\r\n");
  await inverta("load --file 20 raw.cmp --create --name RAW");
  expect(await inverta("unload --file 20")).toBe('{"ISN":5,"AA":"Ä","AB":-12}\n');
});
