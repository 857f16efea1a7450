import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { prepareNats } from "@inverta/local";
import { describe, expect, test } from "vitest";
import { makeAuthority, makeCertificate } from "../support/certificates.ts";
import {
  createTestHome,
  createTestPostgres,
  freePort,
  startPlatform,
  startService,
  startTestNats,
  temporaryFolder,
  testToken,
  waitFor,
} from "../support/index.ts";
import { connectPostgres } from "../support/postgres.ts";
import { track } from "../support/resources.ts";
import { TestProcess } from "../support/test-process.ts";

/** Each finding as one line. */
async function doctor(home, env) {
  const { code, stdout, stderr } = await home.inverta(["doctor", "--json"], { env });
  expect(stderr).toBe("");
  const { findings } = JSON.parse(stdout);
  expect(code).toBe(findings.some(({ state }) => state === "problem") ? 1 : 0);
  return findings
    .map(({ state, subject, text, remedy }) => `${state} ${subject}: ${text} => ${remedy}`)
    .join("\n");
}

function changed(url, parts) {
  return Object.assign(new URL(url), parts).href;
}

describe("before a local platform starts", () => {
  test("a home that is a file", async () => {
    const path = join(temporaryFolder(), "home");
    writeFileSync(path, "");
    expect(await createTestHome().inverta(["doctor"], { env: { INVERTA_HOME: path } })).toMatchObject({
      code: 1,
      stdout: `problem  INVERTA_HOME: ${path} is not a folder\n         Remedy: Remove it, or correct INVERTA_HOME.\n`,
    });
  });

  test("data of a PostgreSQL that is not installed, a taken port and half of TLS", async () => {
    const home = createTestHome();
    mkdirSync(join(home.home, "postgres", "data"), { recursive: true });
    writeFileSync(join(home.home, "postgres", "data", "PG_VERSION"), "96\n");
    const { port } = new URL((await startTestNats()).url);
    const { certFile } = await makeAuthority("keyless");
    const found = await doctor(home, { INVERTA_PORT_BASE: port, INVERTA_TLS_CERTIFICATE: certFile });
    expect(found).toMatch(/problem PostgreSQL: cannot find PostgreSQL 96.* => Install/);
    expect(found).toMatch(new RegExp(`warning ports: port ${port} .* is taken`));
    expect(found).toMatch(/problem TLS: INVERTA_TLS_CERTIFICATE needs INVERTA_TLS_KEY/);
    expect(found).toMatch(/problem platform: none is running .* => Run "inverta up"/);
  });
});

describe("a deployment", () => {
  const home = createTestHome({ INVERTA_TOKEN: testToken });
  const examine = async (env) =>
    doctor(home, { INVERTA_NUCLEUS_ADDRESS: `127.0.0.1:${await freePort()}`, ...env });

  test("wrong passwords, which it does not show", async () => {
    const [postgres, nats] = [await createTestPostgres(), (await startTestNats()).url];
    const found = await examine({
      INVERTA_POSTGRES_URL: changed(postgres, { password: "mistyped" }),
      INVERTA_NATS_URL: changed(nats, { password: "mistyped" }),
    });
    expect(found).toMatch(
      /problem PostgreSQL: .* password authentication failed .* => Correct the user and password/,
    );
    expect(found).toMatch(/problem NATS: .* refuses the credentials/);
    expect(found).toMatch(/problem nucleus 1: nothing listens .* INVERTA_NUCLEUS_ADDRESS/);
    expect(found).not.toContain("mistyped");
  });

  test("URLs that name several servers, of which one or all are down", async () => {
    const absent = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
    const [postgres, nats] = [await createTestPostgres(), (await startTestNats()).url];
    const envWith = (hosts) => ({
      INVERTA_POSTGRES_URL: `${postgres.replace(/(?<=@)[^/]+/, hosts)}?target_session_attrs=read-write`,
      INVERTA_NATS_URL: nats.replace(/(?<=@)[^/]+/, hosts),
    });
    const env = envWith(`${absent[0]},$&`);
    expect(await home.inverta(["init"], { env })).toMatchObject({ code: 0 });
    const [some, none] = await Promise.all([examine(env), examine(envWith(absent.join()))]);
    for (const server of ["PostgreSQL", "NATS"]) {
      expect(some).toMatch(new RegExp(`ok ${server}: version .* at ${absent[0]},`));
      expect(none).toContain(`problem ${server}: nothing listens at ${absent.join()}`);
    }
  });

  test("a role that may not write, and a NATS without JetStream", async () => {
    const url = await createTestPostgres();
    const role = new URL(url).pathname.slice(1);
    await connectPostgres(url).unsafe(
      `create role ${role} login password 'x'; alter role ${role} set default_transaction_read_only = on`,
    );
    const nats = prepareNats({ folder: temporaryFolder(), port: await freePort(), password: "x" });
    await track(
      new TestProcess(() => ({ ...nats.launch(), args: nats.launch().args.slice(0, 2) })),
    ).restart();
    const found = await examine({
      INVERTA_POSTGRES_URL: changed(url, { username: role, password: "x" }),
      INVERTA_NATS_URL: nats.url,
    });
    expect(found).toMatch(/problem PostgreSQL: it is read-only/);
    expect(found).toMatch(/problem PostgreSQL: the role .* may not create schemas .* GRANT CREATE/);
    expect(found).toMatch(/problem PostgreSQL: it holds no Inverta database => Run "inverta init"/);
    expect(found).toMatch(/problem NATS: JetStream is not enabled/);
  });

  test("a service without NATS, another token, a database without a nucleus, and a newer schema", async () => {
    const [url, nats] = [await createTestPostgres(), await startTestNats(2 ** 20)];
    const env = { INVERTA_POSTGRES_URL: url, INVERTA_NATS_URL: nats.url };
    expect((await home.inverta(["init"], { env })).stdout).toBe("Created database 1 (open edition).\n");
    expect((await home.inverta(["init"], { env })).stdout).toBe("Database 1 is there.\n");
    const [utilities, review] = await Promise.all([
      startService("utilities", env),
      startService("review", env),
    ]);
    Object.assign(env, {
      INVERTA_UTILITIES_ADDRESS: utilities.address,
      INVERTA_REVIEW_ADDRESS: review.address,
    });
    const first = await examine(env);
    expect(first).toMatch(/warning NATS: .* => Set "max_payload: 8MB"/);
    expect(first).toMatch(/problem database 1: no nucleus is active .* INVERTA_DATABASE=1/);

    await nats.stop();
    await waitFor(() => review.state === "unready");
    await connectPostgres(
      url,
    )`insert into inverta_migrations.applied (hash, created_at) values ('later', 9e15)`;
    const second = await examine({ ...env, INVERTA_TOKEN: "another" });
    expect(second).toMatch(/problem NATS: nothing listens/);
    expect(second).toMatch(/problem review: it cannot reach NATS/);
    expect(second).toMatch(/problem utilities: it refuses the token/);
    expect(second).toMatch(/problem PostgreSQL: it holds schema version \d+, written by a newer Inverta/);
  });

  test("TLS on one side only, and an authority that is not trusted", async () => {
    const [authority, stranger] = [await makeAuthority("ours"), await makeAuthority("theirs")];
    const { certFile, keyFile } = await makeCertificate(authority, "inverta", "127.0.0.1");
    const { address } = await startService("utilities", {
      INVERTA_POSTGRES_URL: await createTestPostgres(),
      INVERTA_TLS_CERTIFICATE: certFile,
      INVERTA_TLS_KEY: keyFile,
    });
    const env = { INVERTA_UTILITIES_ADDRESS: address };
    expect(await examine(env)).toMatch(/problem utilities: .* only one side uses TLS/);
    expect(await examine({ ...env, INVERTA_TLS_CA: stranger.certFile })).toMatch(
      /problem utilities: TLS with .* fails over a certificate.* INVERTA_TLS_CA/,
    );
  });
});

test("a sound local platform has no problem, until its archive is lost and its nucleus ended", async () => {
  const platform = await startPlatform();
  expect(await doctor(platform)).not.toMatch(/^problem/m);
  for (const line of ["log checkpoint ONE", "log switch", "nucleus end --yes"])
    expect(await platform.inverta(line.split(" "))).toMatchObject({ code: 0 });
  rmSync(join(platform.home, "archive"), { recursive: true });
  process.kill(platform.service("plog").pid, "SIGKILL");
  await waitFor(() => platform.service("plog").restarts > 1);
  const found = await doctor(platform);
  expect(found).toMatch(/problem plog: .* has been emptied or is the wrong one/);
  expect(found).toMatch(/problem nucleus 1: an operator has ended it => Run "inverta nucleus start --db 1"/);
});
