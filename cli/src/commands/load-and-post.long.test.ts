import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startPlatform, type TestPlatform, temporaryFolder } from "@inverta/test/support";
import { beforeAll, describe, expect, test } from "vitest";

let platform: TestPlatform;
const inverta = (command, input = "") => platform.inverta(command.split(" "), { input });
const failure = (text) => ({ code: 1, stdout: "", stderr: expect.stringContaining(text) });

beforeAll(async () => {
  platform = await startPlatform();
  const fdt = join(temporaryFolder(), "staff.fdt");
  writeFileSync(fdt, "1,AA,2,A,DE,UQ\n");
  expect(await inverta("db create --db 2 --edition mainframe")).toMatchObject({ code: 0, stderr: "" });
  expect(platform.service("nucleus", 2).state).toBe("ready");
  await platform.inverta(["file", "define", "--db", "2", "--file", "7", "--name", "STAFF", "--fdt", fdt]);
  expect(await inverta("load --db 2 --file 7 -", '{"AA":"K1"}\n{"AA":"K2"}\n')).toEqual({
    code: 0,
    stdout: "Loaded 2 records into file 7 of database 2.\n",
    stderr: "",
  });
  const calls = [
    { cmd: "N1", rb: "K3" },
    { cmd: "A1", isn: 1, op1: "H", rb: "Ä1" },
    { cmd: "E1", isn: 2 },
    { cmd: "ET" },
    { cmd: "N1", rb: "NO" },
    { cmd: "BT" },
  ];
  const lines = calls.map((call) => JSON.stringify({ db: 2, file: 7, fb: "AA.", ...call }));
  await inverta("call", lines.join("\n"));
});

test("db create refuses a taken number, and db list shows the databases", async () => {
  expect(await inverta("db create --db 2")).toEqual(failure("database 2 already exists"));
  expect(JSON.parse((await inverta("db list --json")).stdout).databases).toMatchObject([
    { db: 1, edition: "open" },
    { db: 2, edition: "mainframe", callAddress: platform.service("nucleus", 2).callAddress },
  ]);
});

test("unload prints the records", async () => {
  expect((await inverta("unload --db 2 --file 7 --names short")).stdout).toBe(
    '{"ISN":1,"AA":"Ä1"}\n{"ISN":3,"AA":"K3"}\n',
  );
});

describe("load", () => {
  test("ends at a bad line although its input is still open", async () => {
    const command = platform.spawn("load --db 2 --file 7 -".split(" "));
    command.process.stdin.write('{"AA":1}\n');
    expect(await command.result).toEqual(failure("line 1, field AA: expected a string"));
  });
});

describe("post run", () => {
  const post = (out, options) =>
    platform.inverta(["post", "run", "--db", "2", "--out", out, ...options.split(" ")]);

  test("writes the committed changes in each format", async () => {
    const out = join(temporaryFolder(), "new");
    const read = (name) => readFileSync(join(out, name), "utf8");
    expect(await post(out, "--file 7 --mode delta --format fixed")).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(
        /^warning: file 7 was loaded at position \d+, .* have no rows: load the target afresh\nwarning: file 7: AA is widened from 2 to 3 bytes\n$/,
      ),
    });
    expect(read("7.txt")).toMatch(/^0000200007\d{20}U\d{14} {12}Ä1\n.{30}D.{26}K2 \n.{30}S.{26}K3 \n$/);
    expect(read("7.totals")).toBe(
      "00000000004 Total, 0000000001 Stores, 0000000001 Updates, 0000000001 Deletes\n",
    );
    await post(out, "--file 7 --mode first-last --format csv");
    expect(read("7.csv")).toBe(
      "flag,file,isn,AA\r\nB,7,1,K1\r\nU,7,1,Ä1\r\nB,7,2,K2\r\nD,7,2,K2\r\nS,7,3,K3\r\n",
    );
    await post(out, "--file 7 --mode all --format jsonl");
    expect(read("7.jsonl").match(/(?<="flag":")./g)).toEqual(["B", "A", "B", "A"]);
    expect(readdirSync(out).sort()).toEqual([
      "7.csv",
      "7.events",
      "7.jsonl",
      "7.layout",
      "7.totals",
      "7.txt",
    ]);
  });

  test("as a job continues where it ended, and its files can be downloaded", async () => {
    const out = temporaryFolder();
    await inverta("post profile save staff --db 2 --file 7 --format csv --from start");
    expect(await inverta("post job run staff")).toEqual(failure("file 7 was loaded at position"));
    const first = JSON.parse((await inverta("post job run staff --utility-runs report --json")).stdout);
    expect(first).toMatchObject({ state: "finished", rowsWritten: { S: 1, U: 1, D: 1 } });
    expect((await inverta("post job run staff")).stdout).toContain("wrote 0 rows");
    await inverta(`post job download staff ${first.number} --out ${out}`);
    expect(readdirSync(out).sort()).toEqual(["7.csv", "7.events", "7.totals"]);
    expect(readFileSync(join(out, "7.csv"), "utf8")).toContain("U,7,1,Ä1");
  });

  test("leaves earlier outputs alone when it fails", async () => {
    const out = temporaryFolder();
    writeFileSync(join(out, "7.txt"), "earlier");
    mkdirSync(join(out, "7.totals"));
    expect(await post(out, "--file 7")).toEqual(failure("7.totals is a folder"));
    expect(await post(out, "--file 8")).toEqual(failure("no file 8"));
    expect(readdirSync(out).sort()).toEqual(["7.totals", "7.txt"]);
    expect(readFileSync(join(out, "7.txt"), "utf8")).toBe("earlier");
  });
});
