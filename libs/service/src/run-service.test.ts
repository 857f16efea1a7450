import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { Code } from "@connectrpc/connect";
import { Health, HealthCheckResponse_ServingStatus as Status } from "@inverta/api/grpc/health/v1/health";
import { TraceService } from "@inverta/api/review/v1/trace";
import { freePort, waitFor } from "@inverta/test/support";
import { expect, onTestFinished, test } from "vitest";
import { connectTo } from "./client.ts";

const token = "a-long-secret-token";

/** Runs a service whose `start` has this body, with its context as `c`. */
function run(body, env = {}) {
  const source = `
    import { commonSettings, runService, sleep } from ${JSON.stringify(`${import.meta.dirname}/index.ts`)};
    await runService({ name: "example", settings: commonSettings, async start(c) { ${body} } });`;
  const child = spawn(process.execPath, ["--input-type=module", "--eval", source], {
    env: { INVERTA_TOKEN: token, ...env },
    stdio: ["ignore", "pipe", "pipe", "ipc"],
  });
  onTestFinished(() => child.kill("SIGKILL"));
  const messages = [];
  child.on("message", (message) => messages.push(message));
  const ended = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]).then(
    ([[code], stdout, stderr]) => ({ code, stdout, stderr }),
  );
  return { child, messages, ended, started: () => waitFor(() => messages[0]) };
}

test.each([
  ["SIGTERM", (child) => child.kill("SIGTERM")],
  ["SIGINT", (child) => child.kill("SIGINT")],
  ["a closed IPC channel", (child) => child.disconnect()],
])("it starts while NATS is down, and on %s stops in reverse order", async (_, stop) => {
  const service = run(
    `c.onStop("first", () => console.log("first"));
     c.loop("loop", (signal) => sleep(3600000, signal).finally(() => console.log("loop")));
     c.onStop("last", () => c.signal.aborted && !c.readiness.value && c.log.info("unready before the hooks"));`,
    { INVERTA_NATS_URL: `nats://127.0.0.1:${await freePort()}` },
  );
  const { state, address } = await service.started();
  expect(state).toBe("ready");
  expect((await connectTo(Health, address).check({})).status).toBe(Status.SERVING);
  stop(service.child);
  expect(await service.ended).toEqual({
    code: 0,
    stdout: "loop\nfirst\n",
    stderr: expect.stringContaining("unready before the hooks"),
  });
});

test("each change of state reaches the parent once, with its details", async () => {
  const service = run(
    `c.setReady(false, { callAddress: "x:1" });
     process.once("message", () => { c.setReady(true); c.setReady(true); });`,
  );
  const { address } = await service.started();
  const watch = connectTo(Health, address).watch({})[Symbol.asyncIterator]();
  expect((await watch.next()).value.status).toBe(Status.NOT_SERVING);
  service.child.send("go");
  expect((await watch.next()).value.status).toBe(Status.SERVING);
  service.child.kill();
  expect((await watch.next()).value.status).toBe(Status.NOT_SERVING);
  await waitFor(() => !service.child.connected);
  expect(service.messages).toEqual(
    ["unready", "ready", "unready"].map((state) => ({ type: "state", state, address, callAddress: "x:1" })),
  );
});

test("a bad setting is one line and exit code 2", async () => {
  expect(await run("", { INVERTA_LISTEN: "here" }).ended).toMatchObject({
    code: 2,
    stderr: 'example: INVERTA_LISTEN must be host:port, not "here"\n',
  });
});

test("a taken port is one line, and nothing starts", async () => {
  const { address } = await run("").started();
  expect(await run(`console.log("started")`, { INVERTA_LISTEN: address }).ended).toEqual({
    code: 1,
    stdout: "",
    stderr: `example: cannot listen on ${address} (INVERTA_LISTEN): the port is already in use\n`,
  });
});

test("it is live while it starts, and ready only while what it depends on answers", async () => {
  const address = `127.0.0.1:${await freePort()}`;
  const service = run(
    `let answers = true;
     c.dependsOn("the server", async () => { if (!answers) throw new Error("no"); });
     await new Promise((resolve) => process.once("message", resolve));
     process.on("message", () => { answers = !answers; });`,
    { INVERTA_LISTEN: address },
  );
  const health = connectTo(Health, address);
  const probes = async () => [
    (await fetch(`http://${address}/livez`)).status,
    (await fetch(`http://${address}/readyz`)).status,
    (await health.check({ service: "liveness" })).status,
    (await health.check({ service: "readiness" })).status,
  ];
  const unready = [200, 503, Status.SERVING, Status.NOT_SERVING];
  expect(await waitFor(probes)).toEqual(unready);
  await expect(connectTo(TraceService, address, token).listTraces({})).rejects.toMatchObject({
    code: Code.Unavailable,
  });
  for (const [count, expected] of [
    [1, [200, 200, Status.SERVING, Status.SERVING]],
    [2, unready],
  ]) {
    service.child.send("next");
    await waitFor(() => service.messages.length === count);
    expect(await probes()).toEqual(expected);
  }
  const metrics = await (await fetch(`http://${address}/metrics`)).text();
  expect(metrics).toContain("inverta_ready 0\n");
  expect(metrics).toContain('inverta_dependency_up{dependency="the server"} 0\n');
  service.child.send("next");
  await waitFor(() => service.messages.length === 3);
  expect(service.messages.map(({ state }) => state)).toEqual(["ready", "unready", "ready"]);
});

test.each([
  ["a failed start", "throw new Error('bad ' + c.settings.token)"],
  ["an unhandled rejection", "Promise.reject(new Error('bad ' + c.settings.token))"],
])("%s stops it with exit code 1, and the token is not shown", async (_, body) => {
  const { code, stdout, stderr } = await run(`c.onStop("x", () => console.log("stopped")); ${body}`).ended;
  expect([code, stdout]).toEqual([1, "stopped\n"]);
  expect(stderr).toContain("bad [redacted]");
  expect(stderr).not.toContain(token);
});

test("a stop during the start is a clean stop", async () => {
  const service = run(`process.send("starting"); await sleep(3600000, c.signal);`);
  await service.started();
  service.child.kill();
  expect(await service.ended).toMatchObject({ code: 0, stderr: "" });
});

test("a hook that hangs is named and abandoned", async () => {
  const service = run(`c.onStop("the flush", () => new Promise(() => {}))`, {
    INVERTA_STOP_TIMEOUT_MS: "300",
  });
  await service.started();
  service.child.kill();
  expect(await service.ended).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("gave up waiting for the flush"),
  });
});
