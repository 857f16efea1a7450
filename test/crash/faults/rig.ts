// A whole platform with a standby nucleus, whose parts reach each other through proxies and restart by themselves.
import { setTimeout } from "node:timers/promises";
import type { DescService } from "@bufbuild/protobuf";
import type { Client } from "@connectrpc/connect";
import { openCatalog } from "@inverta/catalog";
import { connectTo } from "@inverta/service/client";
import {
  freePort,
  startProxy,
  startReplica,
  startTestNats,
  startTestPostgresServer,
  type TestProxy,
  type TestServer,
  type TestService,
  temporaryFolder,
  waitFor,
} from "../../support/index.ts";
import { track } from "../../support/resources.ts";
import type { TestProcess } from "../../support/test-process.ts";

export const leaseMs = 1500;
export const patience = { timeoutMs: 120_000, intervalMs: 50 };
export const serviceNames = ["plog", "cdc", "postprocess", "review", "utilities"] as const;

export interface Nucleus {
  service: TestService;
  toPostgres: TestProxy;
  fromClients: TestProxy;
}

export interface Rig {
  postgres: TestServer;
  nats: TestServer;
  nuclei: Nucleus[];
  services: Record<(typeof serviceNames)[number], TestService>;
  /** What the services other than the nuclei use. */
  proxies: Record<"postgres" | "nats" | "plog" | "target", TestProxy>;
  /** The SQL target's database, through its proxy and directly. */
  targetUrls: [proxied: string, direct: string];
  /** Waits until one is ready. */
  active(): Promise<Nucleus>;
  api<Service extends DescService>(service: Service, at: TestService): Client<Service>;
}

function through(url: string, { port }: TestProxy): string {
  return Object.assign(new URL(url), { port }).href;
}

function proxyTo(url: string): Promise<TestProxy> {
  return startProxy(Number(/:(\d+)(?:\/.*)?$/.exec(url)?.[1]));
}

export async function startRig(nucleusEnv: NodeJS.ProcessEnv = {}): Promise<Rig> {
  const [postgres, nats] = await Promise.all([startTestPostgresServer(), startTestNats()]);
  const catalog = openCatalog(postgres.url);
  await catalog.migrate();
  await catalog.databases.create({ number: 1 });
  await catalog.sql`create database target`;
  await catalog.close();
  const targetUrl = Object.assign(new URL(postgres.url), { pathname: "target" }).href;

  const [plogAddress, cdcAddress] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const proxies = {
    postgres: await proxyTo(postgres.url),
    target: await proxyTo(postgres.url),
    nats: await proxyTo(nats.url),
    plog: await proxyTo(plogAddress),
  };
  const env = {
    INVERTA_POSTGRES_URL: through(postgres.url, proxies.postgres),
    INVERTA_NATS_URL: through(nats.url, proxies.nats),
    INVERTA_PLOG_ADDRESS: `127.0.0.1:${proxies.plog.port}`,
    INVERTA_CDC_ADDRESS: cdcAddress,
    INVERTA_LEASE_MS: String(leaseMs),
    // Small, so that segments are sealed, the log is trimmed and sorts spill all the time.
    INVERTA_SEGMENT_AGE_MS: "300",
    INVERTA_SORT_MEMORY_BYTES: "8192",
  };
  const nuclei: Nucleus[] = [];
  while (nuclei.length < 2) {
    const toPostgres = await proxyTo(postgres.url);
    const own = { INVERTA_POSTGRES_URL: through(postgres.url, toPostgres), ...nucleusEnv };
    const service = await startReplica("nucleus", { ...env, ...own });
    nuclei.push({ service, toPostgres, fromClients: await proxyTo(service.callAddress) });
  }
  const services = {
    plog: await startReplica("plog", {
      ...env,
      INVERTA_LISTEN: plogAddress,
      INVERTA_ARCHIVE_FOLDER: temporaryFolder(),
    }),
    cdc: await startReplica("cdc", { ...env, INVERTA_LISTEN: cdcAddress }),
    postprocess: await startReplica("postprocess", env),
    review: await startReplica("review", env),
    utilities: await startReplica("utilities", env),
  };
  for (const process of [postgres, nats, ...nuclei.map(({ service }) => service), ...Object.values(services)])
    keepAlive(process);
  await waitFor(() => Object.values(services).every(({ state }) => state === "ready"), patience);
  return {
    ...{ postgres, nats, nuclei, services, proxies },
    targetUrls: [through(targetUrl, proxies.target), targetUrl],
    active: () => waitFor(() => nuclei.find(({ service }) => service.state === "ready"), patience),
    api: (service, { address, token }) => connectTo(service, address, token),
  };
}

/** As a supervisor or Kubernetes would. */
function keepAlive(process: TestProcess): void {
  let isWanted = true;
  track({
    async stop() {
      isWanted = false;
    },
  });
  void (async (): Promise<void> => {
    while (isWanted) {
      await setTimeout(100);
      await process.exited;
      if (isWanted) process.restart().catch(() => {});
    }
  })();
}
