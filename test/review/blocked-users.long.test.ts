import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "@inverta/client";
import { expect, test } from "vitest";
import { startPlatform, waitFor } from "../support/index.ts";

const sampledTrace = "4bf92f3577b34da6a3ce929d0e0e0006";

test("an SRE finds who blocks whom, and follows a report's row to the wait", async () => {
  const platform = await startPlatform();
  const run = async (...args) => {
    const { code, stdout, stderr } = await platform.inverta(args);
    expect(code, stderr).toBe(0);
    return stdout;
  };
  const json = async (...args) => JSON.parse(await run(...args, "--json"));
  const fdt = join(platform.home, "accounts.fdt");
  writeFileSync(fdt, "1,AA,4,U");
  await run("file", "define", "--file", "11", "--name", "ACCOUNTS", "--fdt", fdt);
  await run("review", "start", "Worst Calls by TOTDURA");

  await using client = connect({ home: platform.home });
  const holder = client.session({ names: { job: "NIGHTLY", user: "BATCH", program: "INTEREST" } });
  await holder.call({ command: "N2", file: 11, isn: 7, formatBuffer: "AA.", recordBuffer: "0001" });
  await holder.call({ command: "ET" });
  const read = { command: "L4", file: 11, isn: 7, formatBuffer: "AA." };
  await holder.call(read);
  const waits = [
    ["CLERK1", `00-${sampledTrace}-00000000000000a1-01`],
    ["CLERK2", undefined],
  ].map(async ([user, traceparent]) => {
    const waiter = client.session({ names: { job: "ONLINE", user } });
    const { response } = await waiter.call({ ...read, traceparent });
    await waiter.call({ command: "ET" });
    return response;
  });

  const holds = await waitFor(async () => {
    const found = await json("holds");
    return found.waitingCalls === 2 && found;
  });
  expect(holds.records).toMatchObject([
    {
      file: 11,
      fileName: "ACCOUNTS",
      isn: 7,
      holders: [{ job: "NIGHTLY", user: "BATCH", program: "INTEREST" }],
      waiters: [{ user: "CLERK1", traceId: sampledTrace }, { user: "CLERK2" }],
    },
  ]);
  expect(await run("holds")).toMatch(
    /11 .*ACCOUNTS.*ISN 7.*holder.*NIGHTLY.*waiter.*CLERK1.*waiter.*CLERK2/s,
  );

  await holder.call({ command: "ET" });
  expect(await Promise.all(waits)).toEqual([0, 0]);

  const { rows } = await json("review", "show", "Hold Waits");
  const blamed = { CMD: "L4", WAITFILE: 11, WAITISN: 7, HOLDJOB: "NIGHTLY", HOLDPROG: "INTEREST" };
  expect(rows).toMatchObject([
    { ...blamed, TPUSERID: "CLERK2" },
    { ...blamed, TPUSERID: "CLERK1", TRACEID: sampledTrace },
  ]);
  const worst = (await json("review", "show", "Worst Calls by TOTDURA")).rows;
  for (const row of rows) {
    expect(row.HOLDWAIT).toBeGreaterThanOrEqual(holds.records[0].waiters[1].wait.seconds);
    expect(worst.find(({ SEQ }) => SEQ === row.SEQ)).toMatchObject({ TRACEID: row.TRACEID });
    // The call that nobody traced has a trace too.
    const spans = await waitFor(async () => {
      const found = (await json("trace", "show", row.TRACEID)).spans;
      return found.length > 1 && found;
    });
    const wait = spans.find(({ name }) => name === "hold wait");
    expect(spans.find(({ spanId }) => spanId === wait.parentSpanId).name).toMatch(/L4/);
    expect(await run("trace", "show", row.TRACEID)).toMatch(/hold wait.*NIGHTLY/s);
  }
});
