import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { runIfAbandoned } from "@inverta/local";
import { stopEverything, temporaryFolder } from "./resources.ts";

/** Workers ask this process for the run's one PostgreSQL server, so a run that needs none starts none. */
export default async function setup(): Promise<() => Promise<void>> {
  const secretPath = `/${randomUUID()}`;
  const broker = createServer(async (request, response) => {
    try {
      if (request.url !== secretPath) throw new Error("unknown path");
      const { sharedPostgresUrl } = await import("./postgres-backend.ts");
      response.end(await sharedPostgresUrl());
    } catch (error) {
      response.writeHead(500).end(String(error));
    }
  });
  await once(broker.listen(0, "127.0.0.1"), "listening");
  process.env.INVERTA_TEST_BROKER = `http://127.0.0.1:${(broker.address() as AddressInfo).port}${secretPath}`;
  const folder = temporaryFolder();
  process.env.INVERTA_TEST_FOLDER = folder;
  // The pause lets an interrupted run's servers stop first.
  const dismissGuard = runIfAbandoned('sleep 10; rm -rf -- "$1"', [folder]);

  return async () => {
    broker.close().closeAllConnections();
    await stopEverything();
    dismissGuard();
  };
}
