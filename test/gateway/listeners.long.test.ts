import { readFileSync } from "node:fs";
import { Code } from "@connectrpc/connect";
import { Right } from "@inverta/api/access/v1/right";
import { FileService } from "@inverta/api/file/v1/file";
import { connectTo, DELEGATION_HEADER, delegationOf } from "@inverta/service";
import { describe, expect, test } from "vitest";
import { Administrator } from "../security/rig.ts";
import { makeAuthority, makeCertificate } from "../support/certificates.ts";
import { startNucleus, startPlatform, startReplica, waitFor } from "../support/index.ts";
import { AdatcpClient } from "./adatcp-client.ts";
import { startGateway } from "./rig.ts";

const storing = (key) => [
  { type: "F", data: "AA,4." },
  { type: "R", data: key },
];
const reading = [
  { type: "F", data: "AA,4." },
  { type: "R", size: 4 },
];
const response = async (client, command, operands, buffers) =>
  (await client.call(command, { file: 1, ...operands }, buffers)).rsp;

describe("on a platform", async () => {
  const [authority, stranger] = await Promise.all([makeAuthority("clients"), makeAuthority("strangers")]);
  const server = await makeCertificate(authority, "gateway", "127.0.0.1");
  const platform = await startPlatform({
    INVERTA_ADATCP_CERTIFICATE: server.certFile,
    INVERTA_ADATCP_KEY: server.keyFile,
    INVERTA_ADATCP_CLIENT_CA: authority.certFile,
    OTEL_TRACES_SAMPLER: "always_on",
  });
  const administrator = new Administrator(platform);
  await administrator.defineFiles(1, 2);
  const run = async (line) => {
    const { code, stdout, stderr } = await platform.inverta(line.split(" "));
    expect(code, stderr).toBe(0);
    return stdout.trim();
  };
  const listen = async (options) => (await run(`gateway listen ${options}`)).replace(/^adatcps?:\/\//, "");

  test("the endpoint leads to database 1, and its calls show in Review and in traces", async () => {
    const client = await AdatcpClient.dial(platform.endpoints.adatcp);
    client.id = (await client.exchange(client.connectFrame("CLERK", "DESK7"))).subarray(16, 32);
    await run(
      "review define Callers --fields=TPUSERID,LPARNAME,USERTYPE,SECUID,CMD,COMMANDS,TRACEID --start",
    );
    expect([await response(client, "N1", {}, storing("K001")), await response(client, "ET")]).toEqual([0, 0]);
    const { rows } = JSON.parse(await run("review show Callers --json"));
    expect(rows).toMatchObject(
      ["ET", "N1"].map((CMD) => ({
        CMD,
        TPUSERID: "CLERK",
        LPARNAME: "DESK7",
        USERTYPE: "ADATCP",
        SECUID: "adatcp:writer",
      })),
    );
    const spans = await waitFor(async () => {
      const { spans } = JSON.parse(await run(`trace show ${rows[0].TRACEID} --json`));
      return spans.some(({ service }) => service === "gateway") && spans;
    });
    const root = spans.find(({ name }) => name === "ADATCP ET");
    expect(spans.find(({ name }) => name === "ET")).toMatchObject({
      service: "nucleus",
      parentSpanId: root.spanId,
    });
  });

  test("a listener's role decides, outlasts a restart, and ends with its port", async () => {
    await run("role create looker read:1/1");
    const address = await listen("--role looker");
    const client = await AdatcpClient.open(address);
    const tries = [
      await response(client, "L1", { isn: 1 }, reading),
      await response(client, "L1", { file: 2, isn: 1 }, reading),
      await response(client, "N1", {}, storing("K002")),
    ];
    expect(tries).toEqual([0, 200, 200]);

    process.kill(platform.service("gateway").pid, "SIGKILL");
    await client.closed;
    const again = await waitFor(() => AdatcpClient.open(address));
    expect(await response(again, "L1", { isn: 1 }, reading)).toBe(0);
    await waitFor(() => platform.service("gateway").state === "ready");
    expect(JSON.parse(await run("gateway list --json")).listeners).toContainEqual(
      expect.objectContaining({ url: `adatcp://${address}`, role: "looker", connections: 1 }),
    );
    await run("role delete looker --yes");
    await waitFor(async () => (await response(again, "L1", { isn: 1 }, reading)) === 200);
    await run(`gateway close ${address.split(":")[1]} --yes`);
    expect(await again.closed).toBe("ECONNRESET");
    await expect(AdatcpClient.open(address)).rejects.toMatchObject({ code: "ECONNREFUSED" });
  });

  test("over TLS, the role is the listener's or that of the client's certificate", async () => {
    const ca = authority.cert;
    const plain = await AdatcpClient.open(await listen("--tls --role reader"), undefined, { ca });
    expect(await response(plain, "L1", { isn: 1 }, reading)).toBe(0);

    const address = await listen("--client-certificates");
    const as = async (issuer, name) => {
      const { certFile, keyFile } = await makeCertificate(issuer, name);
      return AdatcpClient.open(address, undefined, {
        ca,
        cert: readFileSync(certFile),
        key: readFileSync(keyFile),
      });
    };
    await run("token create billing --role reader --certificate billing.example");
    const billing = await as(authority, "billing.example");
    expect([
      await response(billing, "L1", { isn: 1 }, reading),
      await response(billing, "N1", {}, storing("K003")),
    ]).toEqual([0, 200]);
    expect(await response(await as(authority, "unknown.example"), "L1", { isn: 1 }, reading)).toBe(200);
    await expect(as(stranger, "billing.example")).rejects.toThrow();
    await expect(AdatcpClient.open(address, undefined, { ca })).rejects.toThrow();
    await run("token revoke billing --yes");
    await waitFor(async () => (await response(billing, "L1", { isn: 1 }, reading)) === 200);
  });

  test("an unknown or ended database gets 148, and one port can serve all", async () => {
    const [own, any] = await Promise.all(
      ["--db 2", "--any-db"].map(async (db) => AdatcpClient.open(await listen(`${db} --role writer`))),
    );
    expect([
      await response(own, "L1", { isn: 1 }, reading),
      await response(any, "L1", { db: 2, isn: 1 }, reading),
    ]).toEqual([148, 148]);
    await run("db create --db 2");
    // It has no files.
    expect([
      await response(own, "L1", { db: 1, isn: 1 }, reading),
      await response(any, "L1", { db: 2, isn: 1 }, reading),
    ]).toEqual([17, 17]);
    expect(await response(any, "L1", { db: 1, isn: 1 }, reading)).toBe(0);
    await run("nucleus end --db 2 --yes");
    await waitFor(async () => (await response(own, "L1", { isn: 1 }, reading)) === 148);
  });

  test.each([
    ["--db 1", 2, "give --role or --client-certificates"],
    ["--role nobody", 1, "there is no role nobody"],
    ["--role writer --host 0.0.0.0", 1, "anyone who reaches 0.0.0.0 could act as writer"],
    [`--role writer --port ${platform.endpoints.adatcp.split(":")[1]}`, 1, "has a listener already"],
    [`--role writer --port ${platform.endpoints.grpc.split(":")[1]}`, 1, "the port is already in use"],
  ])("listen is refused: %#", async (options, code, message) => {
    expect(await platform.inverta(["gateway", "listen", ...options.split(" ")])).toMatchObject({
      code,
      stderr: expect.stringContaining(message),
    });
  });

  test("only the platform's token can call for another", async () => {
    const token = await administrator.token("little", { right: Right.READ, database: 1, file: 2 });
    const headers = { [DELEGATION_HEADER]: delegationOf({ role: "administrator" }) };
    const describeFile = (as) =>
      connectTo(FileService, platform.endpoints.grpc, as).describeFile({ file: 1 }, { headers });
    await expect(describeFile(token)).rejects.toMatchObject({ code: Code.PermissionDenied });
    await expect(describeFile(undefined)).rejects.toMatchObject({ code: Code.Unauthenticated });
    expect((await describeFile(platform.token)).definition.file).toBe(1);
  });
});

test.each(["SIGKILL", "SIGSTOP"])(
  "a connection follows the takeover from a nucleus that got %s",
  async (signal) => {
    const nucleus = await startNucleus();
    await nucleus.defineFile("1,AA,4,A");
    const [{ adatcp }] = await Promise.all([
      startGateway(nucleus),
      startReplica("nucleus", { INVERTA_POSTGRES_URL: nucleus.postgresUrl, INVERTA_LEASE_MS: "3000" }),
    ]);
    const client = await AdatcpClient.open(adatcp);
    for (const [command, buffers] of [["N1", storing("KEPT")], ["ET"], ["N1", storing("LOST")]])
      expect(await response(client, command, {}, buffers)).toBe(0);

    const { pid } = nucleus.service;
    process.kill(pid, signal);
    const seen = new Set();
    await waitFor(async () => seen.add(await response(client, "L1", { isn: 1 }, reading)).has(0));
    if (signal === "SIGSTOP") process.kill(pid, "SIGCONT");
    expect([...seen].filter((rsp) => rsp !== 148 && rsp !== 149)).toEqual([9, 0]);
    expect(await response(client, "L1", { isn: 2 }, reading)).toBe(113);
  },
);
