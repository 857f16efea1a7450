import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { prepareNats } from "@inverta/local";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { makeAuthority, makeCertificate } from "../support/certificates.ts";
import { startCollector } from "../support/collector.ts";
import { freePort, temporaryFolder, waitFor } from "../support/index.ts";
import { connectPostgres } from "../support/postgres.ts";
import { track } from "../support/resources.ts";
import { TestProcess } from "../support/test-process.ts";
import { debianPrograms, startDebianPostgres } from "./debian-postgres.ts";
import { composeFolder, describeCompose, describeKubernetes, readCompose } from "./descriptions.ts";
import { buildImage } from "./image.ts";
import { Stage } from "./stage.ts";

vi.setConfig({ testTimeout: 180_000 });

const withStandby = ["nucleus", "plog", "cdc", "postprocess", "review", "utilities"];
const traceparent = `00-${"a1".repeat(16)}-${"b2".repeat(8)}-01`;
let command: string;
let secrets: Record<string, string>;

/** The compose file's role in Debian's PostgreSQL, and a NATS with the compose file's arguments. */
async function startServers() {
  const { postgres, nats } = readCompose(secrets).services;
  const url = new URL(await startDebianPostgres());
  // The image's superuser has another name than the platform's role.
  await connectPostgres(url.href)`create role postgres superuser login password 'admin'`;
  Object.assign(url, { username: "postgres", password: "admin" });
  const admin = connectPostgres(url.href);
  await admin`alter role inverta rename to founder`;
  const script = postgres.volumes.find((volume) => volume.includes("initdb.d")).split(":")[0];
  execFileSync(
    join(debianPrograms, "psql"),
    ["-vON_ERROR_STOP=1", "-f", join(composeFolder, script), url.href],
    {
      env: postgres.environment,
    },
  );
  expect(
    await admin`select rolsuper, rolcreatedb, rolcreaterole from pg_roles where rolname = 'inverta'`,
  ).toEqual([{ rolsuper: false, rolcreatedb: false, rolcreaterole: false }]);

  const port = await freePort();
  const places = { "0.0.0.0": "127.0.0.1", 4222: String(port) };
  for (const [source, path] of nats.volumes.map((volume) => volume.split(":")))
    places[path] = source.startsWith(".") ? join(composeFolder, source) : temporaryFolder();
  const launch = prepareNats({ folder: temporaryFolder(), port, password: "" }).launch();
  const args = nats.command.map((word) => places[word] ?? word);
  await track(new TestProcess(() => ({ ...launch, args, env: nats.environment }))).restart();
  return { "postgres:5432": Number(url.port), "nats:4222": port };
}

async function started(description, surroundings) {
  const stage = new Stage({ command, ...surroundings });
  await stage.start(description);
  expect(description.workloads.map(({ args }) => args.join(" ")).sort()).toEqual(
    ["cdc", "console", "gateway", "nucleus", "plog", "postprocess", "review", "utilities"].map(
      (name) => `serve ${name}`,
    ),
  );
  for (const { name } of description.workloads) await waitFor(() => stage.active(name), { intervalMs: 200 });
  const inverta = async (line, input, env) => {
    const result = await stage.exec("utilities", line.split(" "), input, env);
    expect(result, line).toMatchObject({ code: 0 });
    return result.stdout;
  };
  const fdt = join(temporaryFolder(), "parts.fdt");
  writeFileSync(fdt, "1,AA,4,A,DE\n");
  await inverta(`file define --file 11 --name PARTS --fdt ${fdt}`);
  await inverta("cdc subscribe parts --file 11");
  const commit = async (rb) => {
    const calls = [
      { cmd: "N1", file: 11, fb: "AA.", rb },
      { cmd: "ET", traceparent },
    ];
    const replies = await inverta("call", calls.map((call) => JSON.stringify(call)).join("\n"));
    expect(replies.match(/"rsp":\d+/g)).toEqual(['"rsp":0', '"rsp":0']);
  };
  const published = async (count, env) =>
    (await inverta(`cdc tail parts --from start --count ${count} --json`, "", env))
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).after.AA);
  return { stage, inverta, commit, published };
}

async function expectGracefulStop(replicas) {
  const startMs = performance.now();
  for (const replica of replicas) replica.process.kill("SIGTERM");
  for (const { result, workload, env } of replicas) {
    expect(await result, workload.name).toMatchObject({ code: 0 });
    expect(performance.now() - startMs).toBeLessThan(workload.stopSeconds * 1000);
    expect(Number(env.INVERTA_STOP_TIMEOUT_MS)).toBeLessThan(workload.stopSeconds * 1000);
  }
}

describe.skipIf(!debianPrograms)(
  "the image's files, against Debian's PostgreSQL with an ordinary role",
  () => {
    beforeAll(() => {
      command = buildImage();
      const lines = execFileSync(process.execPath, [command, "secrets"], { encoding: "utf8" });
      secrets = Object.fromEntries(
        lines
          .trim()
          .split("\n")
          .map((line) => line.split("=")),
      );
    });

    test("compose's services commit a change that a token reads from NATS, and stop in order", async () => {
      const collector = await startCollector();
      const port = Number(new URL(collector.env.OTEL_EXPORTER_OTLP_ENDPOINT).port);
      const servers = { ...(await startServers()), "collector:4318": port };
      const { stage, inverta, commit, published } = await started(describeCompose(secrets), { servers });
      await commit("BOLT");
      const reader = {
        INVERTA_TOKEN: (await inverta("token create app --role reader")).trim(),
        INVERTA_NATS_URL: `nats://127.0.0.1:${servers["nats:4222"]}`,
      };
      expect(await published(1, reader)).toEqual(["BOLT"]);
      await waitFor(() => collector.requests.some(({ url }) => url === "/v1/traces"));

      const out = temporaryFolder();
      await Promise.all([
        inverta("save --to-folder"),
        inverta(`post run --file 11 --format csv --out ${out}`),
      ]);
      expect(readFileSync(join(out, "11.csv"), "utf8")).toContain("BOLT");
      expect(await inverta("doctor")).toMatch(/^ok +database 1/m);
      const [{ env }] = stage.replicas;
      expect(await (await fetch(`http://${env.INVERTA_CONSOLE_ADDRESS}/`)).text()).toContain(
        "<title>Inverta",
      );
      await expectGracefulStop(stage.replicas);
    });

    test("the manifests' services do so over TLS, and a standby takes over", async () => {
      const authority = await makeAuthority("cluster");
      const { certFile, keyFile } = await makeCertificate(authority, "inverta", "127.0.0.1");
      const tls = temporaryFolder();
      for (const [name, file] of Object.entries({
        "ca.crt": authority.certFile,
        "tls.crt": certFile,
        "tls.key": keyFile,
      }))
        copyFileSync(file, join(tls, name));
      const description = describeKubernetes(readCompose(secrets).services.cdc.environment);
      const { stage, inverta, commit, published } = await started(description, {
        servers: await startServers(),
        volumes: { "inverta-tls": tls },
        ca: authority.cert,
      });
      await commit("BOLT");

      const active = await Promise.all(withStandby.map((name) => stage.active(name)));
      const staying = stage.replicas.filter((replica) => !active.includes(replica));
      const standbys = staying.filter(({ workload }) => withStandby.includes(workload.name));
      expect(standbys).toHaveLength(active.length);
      for (const standby of standbys) {
        const { name, liveness, readiness } = standby.workload;
        await waitFor(async () => (await stage.probe(standby, liveness)) === 200);
        expect(await stage.probe(standby, readiness), name).toBe(503);
      }
      await expectGracefulStop(active);
      for (const { name } of description.workloads)
        await waitFor(() => stage.active(name), { intervalMs: 200 });
      await commit("WIRE");
      expect(await published(2)).toEqual(["BOLT", "WIRE"]);
      expect(JSON.parse(await inverta("status --json")).services.map(({ state }) => state)).toEqual(
        Array(8).fill("ready"),
      );
      await expectGracefulStop(staying);
    });
  },
);
