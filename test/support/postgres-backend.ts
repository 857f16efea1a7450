import { generateSecret } from "@inverta/local";
import { track } from "./resources.ts";
import { startTestPostgresServer } from "./servers.ts";

let started: Promise<string> | undefined;

/** The URL of this process's PostgreSQL server, which starts on first use. */
export function sharedPostgresUrl(): Promise<string> {
  started ??= start();
  return started;
}

async function start(): Promise<string> {
  track({
    async stop() {
      started = undefined;
    },
  });
  const backend = process.env.INVERTA_TEST_BACKEND || "embedded";
  if (backend !== "embedded" && backend !== "testcontainers") {
    throw new Error(`INVERTA_TEST_BACKEND must be embedded or testcontainers, not "${backend}"`);
  }
  const containerUrl = backend === "testcontainers" ? await startContainer() : undefined;
  return containerUrl ?? (await startTestPostgresServer()).url;
}

async function startContainer(): Promise<string | undefined> {
  const { GenericContainer, getContainerRuntimeClient, Wait } = await import("testcontainers");
  try {
    await getContainerRuntimeClient();
  } catch {
    console.warn("Docker does not answer, so the tests use the embedded PostgreSQL.");
    return undefined;
  }
  const password = generateSecret();
  const container = await new GenericContainer("postgres:18")
    .withEnvironment({ POSTGRES_PASSWORD: password, POSTGRES_INITDB_ARGS: "--locale=C --encoding=UTF8" })
    .withCommand(["postgres", "-c", "max_connections=300"])
    .withExposedPorts(5432)
    // The image starts the server once to set it up, and then for good.
    .withWaitStrategy(Wait.forLogMessage(/ready to accept connections/, 2))
    .start();
  track({ stop: async () => void (await container.stop()) });
  return `postgres://postgres:${password}@${container.getHost()}:${container.getMappedPort(5432)}/postgres`;
}
