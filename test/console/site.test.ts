// The console's server alone, with nothing behind it.
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { Code, createClient } from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-node";
import { ConsoleService } from "@inverta/api/console/v1/console";
import { ReviewService } from "@inverta/api/review/v1/review";
import { issuePass } from "@inverta/service/console-pass";
import { expect, test } from "vitest";
import { freePort, startService, testToken } from "../support/index.ts";

const nowhere = `127.0.0.1:${await freePort()}`;
const peers = ["CALL", "NUCLEUS", "PLOG", "CDC", "POSTPROCESS", "REVIEW", "UTILITIES", "GATEWAY"];
const { address } = await startService("console", {
  ...Object.fromEntries(peers.map((name) => [`INVERTA_${name}_ADDRESS`, nowhere])),
  INVERTA_NATS_URL: `nats://${nowhere}`,
  INVERTA_CONSOLE_HOSTS: "Console.example, other.example",
});

const send = (path, { body, ...options } = {}) =>
  new Promise((resolve, reject) => {
    request(`http://${address}${path}`, options, async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, text: await text(response) }),
    )
      .on("error", reject)
      .end(body);
  });

function clientOf(service, token) {
  const sign = (next) => (call) => {
    if (token) call.header.set("authorization", `Bearer ${token}`);
    return next(call);
  };
  return createClient(
    service,
    createGrpcWebTransport({ baseUrl: `http://${address}`, httpVersion: "1.1", interceptors: [sign] }),
  );
}

test("every view has the app, under a policy that allows nothing inline or foreign", async () => {
  const { status, headers, text } = await send("/db/1/review/show?name=A.b");
  expect(status).toBe(200);
  expect(headers["content-security-policy"]).toContain("default-src 'none'");
  expect(headers["content-security-policy"]).not.toMatch(/unsafe|\*|https?:|data:/);
  const [, script] = /src="([^"]+\.js)"/.exec(text);
  expect((await send(script)).headers["content-type"]).toContain("text/javascript");
  expect((await send("/%2e%2e%2fpackage.json")).status).toBe(404);
});

test.each([
  [{ host: "localhost:1" }, 200],
  [{ host: "[::1]:1" }, 200],
  [{ host: "console.example", origin: "https://console.example" }, 200],
  [{ host: "evil.example" }, 403],
  [{ host: "127.0.0.1.evil.example" }, 403],
  [{ origin: "http://evil.example" }, 403],
  [{ origin: "http://127.0.0.1:1" }, 403],
  [{ origin: "null" }, 403],
])("a request with %j gets %i", async (headers, status) => {
  expect((await send("/", { headers })).status).toBe(status);
  const download = await send("/transfers/unload", { method: "POST", headers, body: "request={}" });
  expect(download.status).toBe(status === 200 ? 401 : 403);
});

test.each([
  ["no token", ""],
  ["an expired pass", issuePass(testToken, Date.now() - 13 * 3_600_000)],
  ["another platform's pass", issuePass("another")],
  ["a pass with a later end", issuePass(testToken).replace(/_\d/, "_9")],
])("%s is refused", async (_, token) => {
  const refusal = { code: Code.Unauthenticated };
  await expect(clientOf(ConsoleService, token).getReadings({})).rejects.toMatchObject(refusal);
  await expect(clientOf(ReviewService, token).listReports({})).rejects.toMatchObject(refusal);
});

test("a token that no service can vouch for gets nothing", async () => {
  await expect(clientOf(ConsoleService, "inv_0").getReadings({})).rejects.toMatchObject({
    code: Code.Unavailable,
  });
});

test("a service that is away is named", async () => {
  const pass = issuePass(testToken);
  await expect(clientOf(ReviewService, pass).listReports({})).rejects.toMatchObject({
    code: Code.Unavailable,
    rawMessage: "review is not answering",
  });
  await expect(
    clientOf(ConsoleService, pass).findRecords({ database: 1, file: 1, limit: 1 }),
  ).rejects.toMatchObject({
    code: Code.Unavailable,
    rawMessage: "the nucleus of database 1 is not answering",
  });
  const { readings } = await clientOf(ConsoleService, pass).getReadings({});
  expect(readings.map(({ reachable }) => reachable)).toEqual(Array(7).fill(false));
});

test("a definition past the limit is refused", async () => {
  await expect(
    clientOf(ConsoleService, testToken).readDefinition({ fdt: Buffer.alloc(9_000_000) }),
  ).rejects.toMatchObject({ code: Code.ResourceExhausted });
});
