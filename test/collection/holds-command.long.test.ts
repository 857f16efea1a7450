import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "@inverta/client";
import { beforeAll, expect, test } from "vitest";
import { startPlatform, type TestPlatform, temporaryFolder, waitFor } from "../support/index.ts";

let platform: TestPlatform;
beforeAll(async () => {
  platform = await startPlatform();
  const fdt = join(temporaryFolder(), "seats.fdt");
  writeFileSync(fdt, "1,AA,4,A\n");
  await platform.inverta(["file", "define", "--file", "7", "--name", "SEATS", "--fdt", fdt]);
});

const asLines = (...lines: object[]) => lines.map((line) => `${JSON.stringify(line)}\n`).join("");
const holds = async (...options: string[]) => (await platform.inverta(["holds", ...options])).stdout;

test("inverta holds names the holder, the waiters and the root of their chain", async () => {
  expect(await holds()).toBe("0 records are held, and nobody waits.\n");
  const store = { cmd: "N1", file: 7, fb: "AA.", rb: "SEAT" };
  const caller = platform.spawn(["call"]);
  caller.process.stdin.write(
    asLines(
      { user: "a", cmd: "OP", add1: "NIGHT", rb: ".", names: { user: "batch", program: "REPRICE" } },
      { user: "a", ...store, names: { application: "FARES" } },
      { user: "b", ...store, names: { user: "clerk1", job: "desk", program: "BOOK" } },
      { user: "b", cmd: "HI", file: 7, isn: 1 },
    ),
  );
  await waitFor(async () => JSON.parse(await holds("--json")).waitingCalls === 1);
  await using client = connect({ address: platform.endpoints.grpc });
  void client
    .session({ names: { user: "clerk\u202e2", job: "desk" } })
    .call({ command: "HI", file: 7, isn: 2 });
  const listed = await waitFor(async () => {
    const json = JSON.parse(await holds("--json", "--file", "7"));
    return json.waitingCalls === 2 && json;
  });

  const root = {
    etid: "NIGHT",
    job: "inverta",
    user: "batch",
    application: "FARES",
    program: "REPRICE",
    command: "N1",
    wait: null,
  };
  expect(listed.records).toMatchObject([
    {
      file: 7,
      fileName: "SEATS",
      isn: 1,
      mode: "exclusive",
      holders: [root],
      waiters: [{ user: "clerk1", command: "HI" }],
    },
    {
      isn: 2,
      holders: [{ user: "clerk1", wait: { isn: 1 } }],
      waiters: [{ user: "clerk\u202e2" }],
      rootBlockers: [root],
    },
  ]);
  const text = await holds();
  expect(text).toMatch(
    /^File 7 \(SEATS\), ISN 1, exclusive\n.*\n +holder .*NIGHT +inverta +batch +FARES +REPRICE .*idle/,
  );
  expect(text).toMatch(
    /holder .*clerk1 .*for file 7, ISN 1\n +waiter .*clerk\\u202e2 .*\n +root blocker .*batch/,
  );
  expect(await holds("--limit", "1")).toContain(
    "2 records are held, and 2 calls wait. 1 of 2 records are shown",
  );
  caller.process.kill();
});

test("inverta call refuses a bad name by its line", async () => {
  const input = asLines({ cmd: "RC" }, { cmd: "RC", names: { programme: "X" } });
  expect(await platform.inverta(["call"], { input })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('line 2, field names: there is no name "programme"'),
  });
});
