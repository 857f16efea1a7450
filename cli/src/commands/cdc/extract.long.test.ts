import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ExtractPositionService } from "@inverta/api/cdc/v1/extract_position";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { Format, Mode } from "@inverta/api/postprocess/v1/profile";
import { openCatalog } from "@inverta/catalog";
import { connect } from "@inverta/client";
import { microsOfStoreClock } from "@inverta/sequential";
import { connectTo } from "@inverta/service/client";
import { createTestHome, startPlatform, temporaryFolder } from "@inverta/test/support";
import { afterAll, describe, expect, test } from "vitest";
import { runFromPosition } from "../../extracts/named-run.ts";
import { openPlatform } from "../../platform.ts";
import { runOnLog } from "../../post/log-run.ts";

const platform = await startPlatform();
const folder = temporaryFolder();
const inverta = (line, input) => platform.inverta(line.split(" "), { cwd: folder, input });
const read = (name) => readFileSync(join(folder, name));
await inverta("db create --db 12");
const nucleus = connectTo(NucleusService, platform.service("nucleus", 12).address, platform.token);
const positions = connectTo(ExtractPositionService, platform.service("cdc").address, platform.token);
const catalog = openCatalog(platform.endpoints.postgres);
const client = connect({ address: platform.endpoints.grpc });
const session = client.session({ database: 12, userId: "USER1" });
afterAll(() => Promise.all([client.close(), catalog.close()]));

async function commit(command, file, isn, formatBuffer, recordBuffer) {
  for (const call of [
    { command, file, isn, formatBuffer, recordBuffer, option1: command === "A1" ? "H" : "" },
    { command: "ET" },
  ]) {
    expect(await session.call(call)).toMatchObject({ response: 0 });
  }
}

test("an update becomes the documented CDCO record, in one phase or two, and a position continues", async () => {
  await nucleus.defineFile({ file: 11, name: "VECTOR", fdt: "1,AA,8,A\n1,AB,3,P\n1,AC,2,A,MU" });
  await commit("N2", 11, 1001, "AA.", "50005800");
  await session.call({ command: "C1", commandId: "EVE1" });
  const began = Date.now();
  await commit("A1", 11, 1001, "AB,5,U,AC1-2.", "12345ENFR");
  const both = await inverta(
    "cdc extract --db 12 --file 11 --position nightly --after-checkpoint EVE1 --out both --json",
  );
  expect(JSON.parse(both.stdout)).toMatchObject({
    afterPosition: "3",
    untilPosition: "4",
    files: [{ file: 11, updated: 1 }],
  });
  const bytes = read("both");
  expect(bytes.toString("hex").toUpperCase()).toMatch(
    /^00540000C3C4C3D6000C000B000003E900000010(00){20}E4E2C5D9F140404008000000.{8}00000001(00){8}F5F0F0F0F5F8F0F012345F02C5D5C6D9$/,
  );
  expect(microsOfStoreClock(bytes.readUInt32BE(52) + 1) / 1000).toBeGreaterThan(began);

  await inverta("cdc extract --db 12 --after 3 --phase 1 --out extract");
  const serverless = (line) => createTestHome().inverta(line.split(" "), { cwd: folder });
  await serverless("cdc extract --phase 2 --input extract --file 10-12 --out two");
  expect(read("two")).toEqual(bytes);
  writeFileSync(join(folder, "cut"), read("extract").subarray(0, -1));
  expect(await serverless("cdc extract --phase 2 --input cut --out none")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("cut: the extract is cut short"),
  });
  expect(readdirSync(folder).sort()).toEqual(["both", "cut", "extract", "two"]);

  await commit("E1", 11, 1001);
  await inverta("cdc extract --db 12 --position nightly --ascii --out next");
  expect(read("next").toString("latin1")).toMatch(/^\0\x54\0\0CDCO.{32}USER1 {3}\f.{19}50005800.4\\.ENFR$/s);
  expect((await inverta("cdc position list --db 12")).stdout).toMatch(/^nightly +11 +5 +20/m);
});

test("changes before and after FDT changes decode in one run of extract, select and post run", async () => {
  await nucleus.defineFile({ file: 2, name: "OLD", fdt: "1,AA,2,A" });
  await commit("N1", 2, 0, "AA.", "ab");
  await nucleus.addFields({ file: 2, fields: "1,LO,0,A,LB,NU" });
  await commit("N1", 2, 0, "AA,LO,20000.", "cd".padEnd(20_002, "x"));
  await nucleus.deleteFile({ file: 2 });
  await nucleus.defineFile({ file: 2, name: "NEW", fdt: "1,AA,1,B,MU" });
  await commit("N1", 2, 0, "AA1.", "z");
  await session.call({ command: "C5", recordBuffer: "noted" });
  const shaped = ["ab\0\0\0\x05 ", "cd\xff\xff\xff\xff\0\x1a.{16}\0\0\0\x01\0\0\x4e\x20", "\x01z"];

  await inverta("cdc extract --db 12 --file 2 --ascii --out changed");
  expect(read("changed").toString("latin1")).toMatch(
    new RegExp(`^.{136}${shaped[0]}.{68}${shaped[1]}.{204}${shaped[2]}$`, "s"),
  );

  const statements =
    "SELECT NEW 2 DISPLAY AA NOHEADER OUTPUT TO EXPA1 END\r\nSELECT ALL 0 DISPLAY USERDATA NOHEADER END";
  const selected = await inverta(
    "cdc select - --db 12 --ascii --out selected",
    Buffer.from(`\ufeff${statements}`, "utf16le"),
  );
  expect(selected.stdout).toBe("ADASEL  PAGE 1\nAA=ab\nAA=cd\nAA1=122\nUSERDATA=noted\n");
  expect(read("selected/EXPA1").toString("latin1")).toMatch(
    new RegExp(`^.{14}${shaped.join(".{14}")}$`, "s"),
  );

  const profile = { database: 12, files: [{ file: 2 }], format: Format.CSV };
  const { summary } = await runOnLog(await openPlatform(platform.home), { profile }, folder);
  // The records from before the file was deleted are gone, so they have no rows.
  expect(read("2.csv").toString()).toBe("flag,file,isn,AA_1,AA_V2,LO\r\nS,2,1,122,,\r\n");
  expect(summary.warnings).toEqual([
    expect.stringMatching(/^file 2 was refreshed or deleted at position \d+/),
  ]);
});

describe("a run from a named position", () => {
  let names = 0;

  /** Each run writes its starting position, and ends one later. */
  function newPosition() {
    const [name, out] = [`position-${++names}`, temporaryFolder()];
    const run = (file, service = positions, request = {}) =>
      runFromPosition(
        service,
        { database: 12, name, ...request },
        join(out, file),
        async ({ position }, append) => {
          await append(Buffer.from(String(position)));
          return position + 1n;
        },
      );
    /** Stops a run, as a kill does, before or after one of its calls. */
    async function stopAt(method, when) {
      const [stopped, resumed] = [Promise.withResolvers(), Promise.withResolvers()];
      const call = async (request) => {
        if (when === "after") await positions[method](request);
        stopped.resolve();
        await resumed.promise;
        if (when === "before") await positions[method](request);
      };
      const result = run("first", { ...positions, [method]: call });
      await stopped.promise;
      return () => {
        resumed.resolve();
        return result;
      };
    }
    const contents = () =>
      Object.fromEntries(
        readdirSync(out).map((file) => [file, file.startsWith(".") || readFileSync(join(out, file), "utf8")]),
      );
    const reader = () => catalog.readers.find({ database: 12, kind: "extract", name });
    return { name, out, run, stopAt, contents, reader };
  }

  test.each([
    ["before", "prepareRun", { second: "0" }],
    ["after", "prepareRun", { second: "0" }],
    ["before", "settleRun", { first: "0", second: "1" }],
    ["after", "settleRun", { first: "0", second: "1" }],
  ])(
    "that stops %s %s leaves each stretch in one output, even if it wakes up again",
    async (when, method, expected) => {
      const { run, stopAt, contents, reader } = newPosition();
      const resume = await stopAt(method, when);
      await run("second");
      expect(contents()).toEqual(expected);
      if (expected.first) await resume();
      else await expect(resume()).rejects.toThrow("another run has taken this stretch");
      expect(contents()).toEqual(expected);
      expect((await reader()).position).toBe(Object.keys(expected).length);
    },
  );

  test("counts as published even if its output was taken away before the position moved", async () => {
    const { out, run, stopAt, contents } = newPosition();
    const resume = await stopAt("settleRun", "before");
    await expect(run("first")).rejects.toThrow("replaces no file");
    rmSync(join(out, "first"));
    await run("second");
    expect(contents()).toEqual({ second: "1" });
    await resume();
  });

  test("whose outcome nothing shows is left to the user", async () => {
    const { name, out, run, stopAt, contents } = newPosition();
    const resume = await stopAt("prepareRun", "after");
    rmSync(out, { recursive: true });
    await expect(run("second")).rejects.toThrow(/If it did, use .* --after 1"; if not, .* --after 0"/);
    await inverta(`cdc position reset ${name} --db 12 --after 0 --yes`);
    await run("second");
    await expect(resume()).rejects.toThrow("another run");
    expect(contents()).toEqual({ second: "0" });
  });

  test("keeps to its files and its place, stops once given up, and holds the log until deleted", async () => {
    const { name, out, run, reader } = newPosition();
    await run("first");
    await expect(run("second", positions, { files: [11] })).rejects.toThrow("is for all files");
    await expect(
      run("second", positions, { start: { point: { case: "position", value: 0n } } }),
    ).rejects.toThrow("continues after 1");
    await catalog.readers.giveUp(await reader(), "it fell too far behind");
    await expect(run("second")).rejects.toThrow("it fell too far behind");
    expect(existsSync(join(out, "second"))).toBe(false);
    await expect(
      positions.resetPosition({ database: 12, name, start: { point: { case: "position", value: 999n } } }),
    ).rejects.toThrow("past the end");
    await positions.resetPosition({ database: 12, name });
    expect(await reader()).toMatchObject({ position: 0, givenUp: null });
    await positions.deletePosition({ database: 12, name });
    expect(await reader()).toBeUndefined();
  });
});

test("the log, and ADASEL output made from it, give the same rows in each mode", async () => {
  const fdt = "1,AA,4,A\n1,AB,3,P\n1,AC,2,A,MU";
  await nucleus.defineFile({ file: 3, name: "BOTH", fdt });
  for (const isn of [1, 2]) await commit("N2", 3, isn, "AA,AB,2,U.", `old${isn}0${isn}`);
  await commit("A1", 3, 1, "AC1-2.", "ENFR");
  await commit("E1", 3, 2);
  await commit("N2", 3, 2, "AA.", "n\xe9w ");
  await commit("N2", 3, 9, "AA.", "gone");
  await commit("E1", 3, 9);
  writeFileSync(join(folder, "3.fdt"), fdt);
  await inverta(
    "cdc select - --db 12 --framing blocked --out three",
    "SELECT ALL 3 OUTPUT EXTENDED TO EXPA1 END",
  );
  const modes = [
    ["delta", Mode.DELTA, 2],
    ["first-last", Mode.FIRST_LAST, 2],
    ["all", Mode.ALL, 8],
  ];
  await Promise.all(
    modes.map(async ([name, mode, rows]) => {
      const profile = { database: 12, files: [{ file: 3 }], mode, format: Format.CSV };
      await runOnLog(await openPlatform(platform.home), { profile }, join(folder, `log-${name}`));
      const input = "--input - --input-format adasel-extended --fdt 3.fdt";
      await inverta(
        `post run --file 3 ${input} --mode ${name} --format csv --out ${name}`,
        read("three/EXPA1"),
      );
      expect(read(`${name}/3.csv`).toString().trimEnd().split("\n")).toHaveLength(1 + rows);
      for (const output of ["3.csv", "3.totals"]) {
        expect(read(`${name}/${output}`).toString()).toBe(read(`log-${name}/${output}`).toString());
      }
    }),
  );
});
