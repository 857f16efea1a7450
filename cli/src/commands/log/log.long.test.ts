import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startPlatform, temporaryFolder } from "@inverta/test/support";
import { expect, test } from "vitest";
import { ageText, parseAge, parseSize, parseTime, sizeText } from "./units.ts";

test("ages, sizes and times are read exactly, or refused", () => {
  expect(["90s", "1.5h", "7d", "none"].map(parseAge)).toEqual([90n, 5400n, 604_800n, "none"]);
  expect(["500MB", "2 gib", "1B"].map(parseSize)).toEqual([500_000_000n, 2n ** 31n, 1n]);
  for (const text of ["", "7", "0d", "-1d", "1e3s", "7 weeks", `${"9".repeat(20)}d`]) {
    expect(() => parseAge(text), text).toThrow("such as");
  }
  expect([ageText(93_784n), ageText(0n), sizeText(1536n), sizeText(0n)]).toEqual([
    "1d 2h",
    "0s",
    "1.5 KiB",
    "0 B",
  ]);
  expect(["1970-01-02", "1970-01-01 02:00+01:00", "1970-01-01T00:00:01.000002Z"].map(parseTime)).toEqual([
    { seconds: 86_400n, nanos: 0 },
    { seconds: 3600n, nanos: 0 },
    { seconds: 1n, nanos: 2000 },
  ]);
  for (const text of ["today", "2026-02-30", "2026-13-01", "2026-01-01T25:00", "01/02/2026"]) {
    expect(() => parseTime(text), text).toThrow("a time such as");
  }
});

test("an operator marks, prints, copies and limits a log that is archived in JetStream", async () => {
  const { inverta, home, stop } = await startPlatform({ INVERTA_ARCHIVE: "jetstream" });
  const run = async (line, options = {}) => {
    const { code, stdout, stderr } = await inverta(line.split(" "), { cwd: folder, ...options });
    expect({ line, code, stderr }).toEqual({ line, code: 0, stderr: "" });
    return stdout;
  };
  const folder = temporaryFolder();
  writeFileSync(join(folder, "people.fdt"), "1,AA,8,A\n");
  await run("file define --file 3 --name PEOPLE --fdt people.fdt");
  expect(await run("log checkpoint MARK")).toBe("Wrote checkpoint MARK at position 2 of database 1.\n");
  await run("log switch");
  await run("call", { input: '{"cmd":"N1","file":3,"fb":"AA.","rb":"ADA     "}\n{"cmd":"ET"}\n' });
  expect(await run("log copy kept")).toBe("Copied positions 1 to 3, in 2 segments, to kept.\n");
  expect(await inverta(["log", "copy", "people.fdt"], { cwd: folder })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^inverta: .*not a directory\n$/),
  });
  expect(await run("log retention --size 1B --yes")).toContain("starts at position 3");
  expect(JSON.parse(await run("log status --json"))).toMatchObject({
    oldestPosition: "3",
    archive: { location: "JetStream bucket inverta-archive", segments: 1 },
    retention: { keepBytes: 1, capBytes: null },
    problems: [],
  });
  expect(readFileSync(join(home, "nats", "nats.conf"), "utf8")).toContain("sync_interval: always");
  await stop();

  const printed = await run("log print --copy kept --after-checkpoint MARK --kind store --records --json");
  expect(JSON.parse(printed)).toMatchObject({
    position: "3",
    kind: "store",
    file: 3,
    isn: 1,
    after: { AA: "ADA" },
  });
  const { name } = JSON.parse(readFileSync(join(folder, "kept", "manifest.json"), "utf8")).segments[1];
  rmSync(join(folder, "kept", name));
  expect(await inverta(["log", "verify", "--copy", "kept"], { cwd: folder })).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`${name} (positions 3 to 3) is missing`),
  });
});
