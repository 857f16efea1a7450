import { Code } from "@connectrpc/connect";
import { DirectCallService } from "@inverta/api/call/v1/direct_call";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { connect } from "@inverta/client";
import { hashToken } from "@inverta/service";
import { connectTo } from "@inverta/service/client";
import { expect, test } from "vitest";
import { startNucleus, startTestPostgresServer, waitFor } from "../support/index.ts";

test("a nucleus alone checks tokens, goes on with the known ones without PostgreSQL, and audits later", async () => {
  const server = await startTestPostgresServer();
  const env = { INVERTA_LEASE_MS: "60000", INVERTA_ANONYMOUS_ROLE: "operator" };
  const { service, catalog, defineFile } = await startNucleus({ postgresUrl: server.url, env });
  const file = await defineFile("1,AA,4,A");
  const token = { name: "app", hash: hashToken("known"), roles: ["reader"], createdBy: "test" };
  await catalog.access.change((inside) =>
    inside.createToken({ ...token, certificateName: null, expiresAt: null }),
  );
  const call = (as: string) =>
    connectTo(DirectCallService, service.callAddress, as).call({ call: { controlBlock: { command: "RC" } } });
  await call("known");
  await expect(call("unknown")).rejects.toMatchObject({ code: Code.Unauthenticated });

  await server.stop();
  await using client = connect({ address: service.callAddress, token: "known" });
  expect(await client.session().call({ command: "LF", file, recordBufferSize: 100 })).toMatchObject({
    response: 0,
  });
  await expect(call("unknown")).rejects.toMatchObject({ code: Code.Unavailable });
  const anonymous = connectTo(NucleusService, service.address);
  await expect(anonymous.deleteFile({ file })).rejects.toMatchObject({ code: Code.PermissionDenied });

  await server.restart();
  expect(
    await waitFor(async () => (await catalog.access.audit.list({ user: "anonymous" }, 1))[0]),
  ).toMatchObject({
    method: "inverta.nucleus.v1.NucleusService/DeleteFile",
    outcome: "refused",
  });
});
