import { readFile } from "node:fs/promises";
import { Code, ConnectError } from "@connectrpc/connect";
import { createTestHome } from "@inverta/test/support";
import { expect, test } from "vitest";
import { describeFailure } from "./failure.ts";
import { wholeNumber } from "./options.ts";
import { formatTable } from "./output.ts";

const { home, inverta, spawn } = createTestHome();

test("help is a result, from any folder", async () => {
  expect(await inverta(["--help"], { cwd: home })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("Usage: inverta"),
    stderr: "",
  });
});

test.each([[[]], [["sideways"]], [["up", "--ports", "7"]], [["status", "extra"]]])(
  "%j is wrong usage",
  async (args) => {
    expect(await inverta(args)).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining("inverta"),
    });
  },
);

test("a command that needs a platform says that none is running", async () => {
  expect(await inverta(["status", "--json"])).toEqual({
    code: 1,
    stdout: "",
    stderr: `inverta: no platform is running in ${home}; start one with "inverta up", or set INVERTA_HOME\n`,
  });
});

test("a reader that leaves early is no failure", async () => {
  const command = spawn(["--help"]);
  command.process.stdout.destroy();
  expect(await command.result).toMatchObject({ code: 0, stderr: "" });
});

test("failures are described in plain words", async () => {
  expect(describeFailure(new ConnectError("there is no file 9", Code.NotFound))).toBe("there is no file 9");
  expect(describeFailure(new ConnectError("refused", Code.Unavailable))).toBe(
    'refused (see "inverta status")',
  );
  expect(await readFile("/no/such.fdt").catch(describeFailure)).toBe(
    "/no/such.fdt: no such file or directory",
  );
});

test("a number must be whole, in plain digits and in range", () => {
  const parse = wholeNumber(1, 500);
  expect(["1", "011", "500"].map(parse)).toEqual([1, 11, 500]);
  for (const text of ["", "0", "501", "-1", "1.5", "1e2", "0x10", "7up"]) {
    expect(() => parse(text), text).toThrow("from 1 to 500");
  }
});

test("a table aligns text left and numbers right, and disarms control characters", () => {
  const rows = [
    ["a\nb", 7],
    ["longer", 123456n],
    [undefined, null],
  ];
  expect(formatTable(["NAME", "COUNT"], rows)).toBe("NAME     COUNT\na\uFFFDb          7\nlonger  123456\n");
});
