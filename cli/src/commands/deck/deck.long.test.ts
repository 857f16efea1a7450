import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { startPlatform, type TestPlatform, temporaryFolder } from "@inverta/test/support";
import { afterAll, beforeAll, expect, test } from "vitest";

const folder = temporaryFolder();
let platform: TestPlatform;

const inverta = (line: string, input?: string) => platform.inverta(line.split(" "), { cwd: folder, input });
const succeeds = async (line: string, input?: string) => {
  const { code, stdout, stderr } = await inverta(line, input);
  expect(code, stderr).toBe(0);
  return stdout + stderr;
};

beforeAll(async () => {
  platform = await startPlatform();
});
afterAll(() => platform.stop());

test("a job compresses, loads, changes, saves, restores and checks a file", async () => {
  // Three records of AA and AB in EBCDIC: A1 X, B2 Y, C3 Z.
  writeFileSync(join(folder, "parts.raw"), Buffer.from("c1f1e7c2f2e8c3f3e9", "hex"));
  const job = `//LOAD EXEC PGM=ADARUN
//DDKARTE DD *
ADACMP COMPRESS RECFM=F,LRECL=3
ADACMP FNDEF='01,AA,2,A,DE'         PART NUMBER
ADACMP FNDEF='01,AB,1,A,NU'
ADALOD LOAD FILE=11,NAME=PARTS,MINISN=101,MAXISN=5000
ADALOD      DSSIZE=10,TEMPSIZE=5,SORTSIZE=5,UQDE='AA'
ADADBS NEWFIELD FILE=11,FNDEF='01,AC,4,U,NU'
ADADBS CHANGE FILE=11,FNDEF='01,AB,6,A,NU'
ADAINV INVERT FILE=11,FIELD='AB',SUPDE='S1,UQ=AA(1,2),AB(1,1)',PHONDE='PH(AB)'
ADASAV SAVE FILES=11
ADADBS OPERCOM STOPF=11
ADALOD UPDATE FILE=11,DELISN=102
ADASAV RESTORE FILES=11,NEWFILES=12
ADAVAL VALIDATE FILE=1-20
/*`;
  const line =
    "deck - --input parts.raw --output p.cmp --input p.cmp --output p.save --input none --input p.save";
  expect(await inverta(line, job)).toMatchObject({ code: 2, stderr: expect.stringContaining("--yes") });
  expect(await succeeds(`${line} --yes`, `${job}\nADADBS RECOVER TEST`)).toContain("nothing was run");
  expect((await inverta(`${line} --yes`, `${job}\nADADBS RECOVR`)).code).toBe(1);
  expect(JSON.parse(await succeeds("file list --json"))).toEqual({ files: [] });

  const output = await succeeds(`${line} --yes`, job);
  expect(output).toContain("DSSIZE, TEMPSIZE, SORTSIZE are ignored: physical");
  expect(output).toContain("Checked 2 files");
  const rows = async (file: number) =>
    (await succeeds(`unload --file ${file} --format csv --fields AA,AB`)).trim().split(/\s+/);
  expect(await rows(11)).toEqual(["ISN,AA,AB", "101,A1,X", "103,C3,Z"]);
  expect(await rows(12)).toEqual(["ISN,AA,AB", "101,A1,X", "102,B2,Y", "103,C3,Z"]);
  expect(await succeeds("fdt write --file 11")).toMatch(/AA,2,A,DE,UQ\s+1,AB,6,A,DE,NU\s+1,AC,4,U,NU/);
});

test("a cipher code is used but not shown, and a failure stops the deck", async () => {
  writeFileSync(join(folder, "code"), "73914682");
  await succeeds("file define --file 30 --name CLAIMS --fdt - --cipher-code-file code", "1,AA,5,A");
  await succeeds("load --file 30 - --cipher-code-file code", '{"AA":"STORM"}');
  const deck = `ADAULD FILE=30,CODE=73914682,PASSWORD='OPENUP'
ADALOD LOAD FILE=31
ADALOD LOAD FILE=32,NUMREC=0
ADALOD LOAD FILE=31
ADADBS DELETE FILE=31`;
  const { code, stdout, stderr } = await inverta(
    "deck - --output c.cmp --input c.cmp --input c.cmp --input c.cmp --yes",
    deck,
  );
  expect([code, stderr]).toEqual([1, expect.stringContaining("stopped at line 4")]);
  expect(stdout + stderr).not.toMatch(/73914682|OPENUP/);
  expect(await succeeds("unload --file 31 --cipher-code-file code")).toContain("STORM");
  expect(await succeeds("unload --file 32 --cipher-code-file code")).toBe("");
});
