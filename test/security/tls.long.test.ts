import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { Code } from "@connectrpc/connect";
import { AccessService } from "@inverta/api/access/v1/access";
import { Health } from "@inverta/api/grpc/health/v1/health";
import { connect, consume } from "@inverta/client";
import { connectTo } from "@inverta/service/client";
import { describe, expect, test } from "vitest";
import { makeAuthority, makeCertificate } from "../support/certificates.ts";
import { createTestHome, startNucleus, temporaryFolder } from "../support/index.ts";

const [authority, foreign] = [await makeAuthority("ours"), await makeAuthority("theirs")];
const ca = Buffer.from(authority.cert);
const open = { command: "OP", recordBuffer: "." };

async function responseTo(options: Parameters<typeof connect>[0]) {
  await using client = connect(options);
  return await client.session().call(open);
}

test("with TLS both listeners of a nucleus answer only clients that use it and trust the certificate", async () => {
  const server = await makeCertificate(authority, "server", "127.0.0.1");
  const { service } = await startNucleus({
    env: { INVERTA_TLS_CERTIFICATE: server.certFile, INVERTA_TLS_KEY: server.keyFile },
  });
  const address = service.callAddress;
  expect(await responseTo({ address, tls: { ca } })).toMatchObject({ response: 0 });
  expect(await responseTo({ address })).toMatchObject({ response: 148 });
  for (const tls of [{ ca: foreign.cert }, { ca, servername: "other.test" }])
    expect(await responseTo({ address, tls })).toMatchObject({
      response: 148,
      message: expect.stringMatching(/cert/i),
    });
  expect(await connectTo(Health, service.address, "", { ca }).check({})).toMatchObject({ status: 1 });
  await expect(connectTo(Health, service.address).check({})).rejects.toThrow();
});

describe("a platform with mutual TLS", async () => {
  const server = await makeCertificate(authority, "server", "db.test");
  const platform = createTestHome();
  const env = {
    INVERTA_TLS_CERTIFICATE: "cert.pem",
    INVERTA_TLS_KEY: "key.pem",
    INVERTA_TLS_CA: authority.certFile,
    INVERTA_TLS_CLIENT_CA: authority.certFile,
    INVERTA_TLS_SERVER_NAME: "db.test",
  };
  const up = await platform.inverta(["up", "--detach", "--demo", "--ports", "auto"], {
    env,
    cwd: dirname(server.certFile),
  });
  const tlsOf = async (name: string, issuer = authority) => {
    const { cert, key } = await makeCertificate(issuer, name);
    return { ca, cert: Buffer.from(cert), key: Buffer.from(key), servername: "db.test" };
  };
  const ownToken = (): string => readFileSync(platform.status().tokenFile, "utf8");

  test("runs the demo through every service, and commands find its certificates", async () => {
    expect(up).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/nucleus → plog → cdc.*nats +tls:.*tls +mutual/s),
    });
    expect((await platform.inverta(["metrics", "show", "plog"])).stdout).toContain("inverta_ready 1");
  });

  test("no listener takes a client without a certificate of its authority, even with the token", async () => {
    const { services, endpoints } = platform.status();
    const addresses = services
      .filter(({ name }) => name !== "postgres" && name !== "nats")
      .map(({ address }) => address);
    const [good, ...bad] = [await tlsOf("any"), await tlsOf("any", foreign), { ca, servername: "db.test" }];
    for (const address of [endpoints.grpc, ...addresses]) {
      expect(await connectTo(Health, address, ownToken(), good).check({})).toMatchObject({ status: 1 });
      for (const tls of bad)
        await expect(connectTo(Health, address, ownToken(), tls).check({})).rejects.toThrow();
    }
  });

  test("a certificate's name stands for a token, until that is revoked", async () => {
    await platform.inverta(["token", "create", "by-name", "--role", "reader", "--certificate", "billing"]);
    await platform.inverta(["token", "create", "by-dns", "--role", "reader", "--certificate", "stock.test"]);
    const [billing, stock, unknown] = [await tlsOf("billing"), await tlsOf("stock"), await tlsOf("unknown")];
    const access = (tls, token?: string) =>
      connectTo(AccessService, platform.service("utilities").address, token, tls);
    expect([(await access(billing).getCaller({})).name, (await access(stock).getCaller({})).name]).toEqual([
      "by-name",
      "by-dns",
    ]);
    await expect(access(billing).listTokens({})).rejects.toMatchObject({ code: Code.PermissionDenied });
    for (const client of [access(unknown), access(billing, "wrong")])
      await expect(client.getCaller({})).rejects.toMatchObject({ code: Code.Unauthenticated });

    const options = { address: platform.status().endpoints.grpc, token: "", home: temporaryFolder() };
    expect(await responseTo({ ...options, tls: billing })).toMatchObject({ response: 0 });
    expect(await responseTo({ ...options, tls: unknown })).toMatchObject({ response: 200 });
    await platform.inverta(["token", "revoke", "by-name", "--yes"]);
    await expect
      .poll(() => responseTo({ ...options, tls: billing }), { timeout: 5000 })
      .toMatchObject({ response: 200 });
  });

  test("a consumer elsewhere reads change events with a certificate and a token", async () => {
    const token = (await platform.inverta(["token", "create", "far", "--role", "reader"])).stdout.trim();
    const natsUrl = `tls://${platform.service("nats").address}`;
    const options = {
      subscription: "inverta-demo",
      name: "far",
      natsUrl,
      token,
      home: temporaryFolder(),
      reconnectMs: 0,
    };
    await using consumer = consume({ ...options, tls: await tlsOf("far") });
    expect((await consumer[Symbol.asyncIterator]().next()).value.changes).toMatchObject([{ op: "u" }]);
    await using stranger = consume({ ...options, tls: await tlsOf("far", foreign) });
    await expect(stranger[Symbol.asyncIterator]().next()).rejects.toMatchObject({ code: "unavailable" });
  });
});

test.each([
  [{ INVERTA_TLS_CERTIFICATE: authority.certFile }, "INVERTA_TLS_CERTIFICATE needs INVERTA_TLS_KEY"],
  [{ INVERTA_TLS_CERTIFICATE: authority.certFile, INVERTA_TLS_KEY: foreign.keyFile }, "must name the key of"],
  [{ INVERTA_TLS_CERTIFICATE: authority.keyFile }, "holds no certificate"],
  [{ INVERTA_TLS_CLIENT_CA: authority.certFile }, "INVERTA_TLS_CLIENT_CA needs INVERTA_TLS_CERTIFICATE"],
  [{ INVERTA_HOST: "db.invalid" }, "not a loopback address"],
])("up refuses bad setting %# in one line, before anything starts", async (env, message) => {
  const { code, stderr } = await createTestHome().inverta(["up", "--ports", "auto"], { env });
  expect([code, stderr.trimEnd().split("\n")]).toEqual([1, [expect.stringContaining(message)]]);
});
