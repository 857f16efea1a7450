import { once } from "node:events";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { openCatalog } from "@inverta/catalog";
import {
  createTestHome,
  createTestPostgres,
  freePort,
  startPlatform,
  startTestNats,
  waitFor,
} from "@inverta/test/support";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";

const services = ["cdc", "console", "gateway", "nucleus", "plog", "postprocess", "review", "utilities"];

function isRunning(pid) {
  try {
    return !/\) Z /.test(
      process.platform === "linux" ? readFileSync(`/proc/${pid}/stat`, "utf8") : process.kill(pid, 0),
    );
  } catch {
    return false;
  }
}

const pidsOf = (status) => [status.pid, ...status.services.map(({ pid }) => pid)];
const namesOf = (status) => status.services.map(({ name }) => name).sort();

describe("a detached platform", () => {
  let platform: Awaited<ReturnType<typeof startPlatform>>;
  beforeAll(async () => {
    platform = await startPlatform();
  });

  test("runs each service as a ready process of its own", async () => {
    const status = JSON.parse((await platform.inverta(["status", "--json"])).stdout);
    expect(namesOf(status)).toEqual([...services, "nats", "postgres"].sort());
    expect(status.services.filter(({ state }) => state !== "ready")).toEqual([]);
    expect(new Set(pidsOf(status)).size).toBe(services.length + 3);
    expect(status.services.find(({ name }) => name === "nucleus")).toMatchObject({
      db: 1,
      callAddress: status.endpoints.grpc,
    });
    expect(status.endpoints).toEqual({
      grpc: expect.stringMatching(/^127\.0\.0\.1:\d+$/),
      nats: expect.stringMatching(/^nats:\/\/inverta:\w+@127\.0\.0\.1:\d+$/),
      postgres: expect.stringMatching(/^postgres:\/\/inverta:\w+@127\.0\.0\.1:\d+\/\w+$/),
      adatcp: expect.stringMatching(/^127\.0\.0\.1:\d+$/),
      console: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+/),
    });
  });

  test("keeps its secrets from other users, the terminal and the logs", async () => {
    const { home, endpoints, token } = platform;
    const logs = readdirSync(join(home, "logs")).map((name) =>
      readFileSync(join(home, "logs", name), "utf8"),
    );
    const shown = [(await platform.inverta(["status"])).stdout, ...logs].join("\n");
    expect(shown).toContain(endpoints.grpc);
    for (const secret of [token, new URL(endpoints.nats).password, new URL(endpoints.postgres).password]) {
      expect(shown).not.toContain(secret);
    }
    for (const path of [...readdirSync(home), "secrets/token", "run/platform.json", "nats/nats.conf"]) {
      expect(statSync(join(home, path)).mode & 0o077, path).toBe(0);
    }
  });

  test("refuses a second start", async () => {
    expect(await platform.inverta(["up", "--detach", "--ports", "auto"])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^inverta: a platform is already running in .*\n$/),
    });
  });

  test.each(["plog", "nats", "postgres"])("restarts a killed %s on the same port", async (name) => {
    const { pid, address } = platform.service(name);
    process.kill(pid, "SIGKILL");
    await waitFor(() => !isRunning(pid));
    expect(platform.service(name).pid).not.toBe(pid);
    await waitFor(() => platform.status().services.every(({ state }) => state === "ready"));
    expect(platform.service(name).address).toBe(address);
  });

  test("starts a nucleus for a new database, also after PostgreSQL has restarted", async () => {
    const catalog = openCatalog(platform.endpoints.postgres);
    onTestFinished(() => catalog.close());
    await catalog.databases.create({ number: 7 });
    await waitFor(() => platform.service("nucleus", 7).state === "ready");
    expect((await catalog.databases.find(7)).nucleus.callAddress).toBe(
      platform.service("nucleus", 7).callAddress,
    );
  });

  test("starts again, with its data, after its supervisor was killed and left an orphan", async () => {
    const before = platform.status();
    process.kill(platform.service("review").pid, "SIGSTOP");
    process.kill(before.pid, "SIGKILL");
    expect(await platform.inverta(["status"])).toMatchObject({ code: 1, stdout: "" });

    expect(await platform.inverta(["up", "--detach", "--ports", "auto"])).toMatchObject({ code: 0 });
    expect(pidsOf(before).filter(isRunning)).toEqual([]);
    expect(platform.service("nucleus", 7).state).toBe("ready");
  });

  test("down stops every process, and does no harm twice", async () => {
    const pids = pidsOf(platform.status());
    expect(await platform.inverta(["down"])).toMatchObject({ code: 0, stderr: "Inverta has stopped.\n" });
    expect(pids.filter(isRunning)).toEqual([]);
    expect(await platform.inverta(["down"])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("No platform"),
    });
  });
});

test("in the foreground, on outside servers of which one is down, it runs until Ctrl-C and then stops quietly", async () => {
  const absent = `127.0.0.1:${await freePort()}`;
  const [postgres, nats] = [await createTestPostgres(), (await startTestNats()).url].map((url) =>
    url.replace("@", `@${absent},`),
  );
  const home = createTestHome({ INVERTA_POSTGRES_URL: postgres, INVERTA_NATS_URL: nats });
  const up = home.spawn(["up", "--ports", "auto"]);
  await waitFor(() => up.output.stderr.includes("ready"));
  const status = home.status();
  expect(status.endpoints).toMatchObject({ postgres, nats });
  expect(namesOf(status)).toEqual(services);

  up.process.kill("SIGINT");
  up.process.kill("SIGINT");
  expect(await up.result).toMatchObject({ code: 0, stderr: "Inverta is ready. Ctrl-C stops it.\n" });
  expect(pidsOf(status).filter(isRunning)).toEqual([]);
});

describe("a start that cannot work says why, in one line", () => {
  async function refusal(env) {
    const { code, stdout, stderr } = await createTestHome().inverta(["up"], { env });
    expect({ code, stdout, lines: stderr.split("\n").length }).toEqual({ code: 1, stdout: "", lines: 2 });
    expect(stderr).not.toContain("hunter2");
    return stderr;
  }

  test("a taken port", async () => {
    const port = await freePort();
    const server = createServer().listen(port, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    expect(await refusal({ INVERTA_PORT_BASE: String(port) })).toContain(
      `port ${port} on 127.0.0.1, wanted for grpc, is taken`,
    );
  });

  test.each([
    ["INVERTA_PORT_BASE", "high"],
    ["INVERTA_POSTGRES_URL", "user:hunter2@127.0.0.1"],
    ["INVERTA_NATS_URL", "http://user:hunter2@127.0.0.1"],
  ])("a malformed %s", async (name, value) => {
    expect(await refusal({ [name]: value })).toContain(`${name} must be`);
  });

  test.each([
    ["INVERTA_POSTGRES_URL", "postgres"],
    ["INVERTA_NATS_URL", "nats"],
  ])("an unreachable %s", async (name, scheme) => {
    const host = `127.0.0.1:${await freePort()}`;
    expect(await refusal({ [name]: `${scheme}://user:hunter2@${host}` })).toContain(
      `cannot use the server at ${host} that ${name} names`,
    );
  });

  test("a home that is a file", async () => {
    const file = join(createTestHome().home, "file");
    writeFileSync(file, "");
    expect(await refusal({ INVERTA_HOME: file })).toContain(`cannot use ${file} as INVERTA_HOME`);
  });
});
