import { freePort, generateSecret, prepareNats, preparePostgres } from "@inverta/local";
import { temporaryFolder, track } from "./resources.ts";
import { TestProcess } from "./test-process.ts";

export type TestServer = TestProcess & {
  /** With credentials. */
  url: string;
};

/** A NATS server with JetStream, for this test alone. Its streams survive a restart. */
export function startTestNats(payloadBytesMax?: number): Promise<TestServer> {
  return startServer((options: Parameters<typeof prepareNats>[0]) => prepareNats(options, payloadBytesMax));
}

/** A PostgreSQL server for a test that stops or kills it. Others use the quicker `createTestPostgres`. */
export function startTestPostgresServer(): Promise<TestServer> {
  return startServer(preparePostgres);
}

async function startServer(prepare: typeof prepareNats | typeof preparePostgres): Promise<TestServer> {
  const { url, launch } = await prepare({
    folder: temporaryFolder(),
    port: await freePort(),
    password: generateSecret(),
  });
  const server = track(Object.assign(new TestProcess(launch), { url }));
  await server.restart();
  return server;
}
