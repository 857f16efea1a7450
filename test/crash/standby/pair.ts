// A nucleus and its standby, and the ways to lose the active one.
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { openCatalog } from "@inverta/catalog";
import { type Client, connect } from "@inverta/client";
import { connectTo } from "@inverta/service/client";
import {
  createTestPostgres,
  startProxy,
  startReplica,
  type TestProxy,
  type TestService,
  waitFor,
} from "../../support/index.ts";
import { track } from "../../support/resources.ts";

export interface Member {
  service: TestService;
  toPostgres: TestProxy;
}

export interface Pair {
  /** It has both addresses. File 1 has one field, AA, of four digits. */
  client: Client;
  /** Starts what has ended, and waits until one is active and the other stands by. */
  settled(): Promise<Member>;
}

export const losses: Record<string, { begin(member: Member): unknown; end(member: Member): unknown }> = {
  stopped: { begin: ({ service }) => service.kill("SIGTERM"), end() {} },
  killed: { begin: ({ service }) => service.kill(), end() {} },
  frozen: { begin: ({ service }) => service.kill("SIGSTOP"), end: ({ service }) => service.kill("SIGCONT") },
  "cut off": { begin: ({ toPostgres }) => toPostgres.stall(), end: ({ toPostgres }) => toPostgres.mend() },
};

export async function startPair(env: NodeJS.ProcessEnv = {}): Promise<Pair> {
  const url = await createTestPostgres();
  const catalog = openCatalog(url);
  await catalog.migrate();
  await catalog.databases.create({ number: 1 });
  await catalog.close();
  const members: Member[] = [];
  while (members.length < 2) {
    const toPostgres = await startProxy(Number(new URL(url).port));
    const proxied = Object.assign(new URL(url), { port: toPostgres.port }).href;
    members.push({
      toPostgres,
      service: await startReplica("nucleus", { INVERTA_POSTGRES_URL: proxied, ...env }),
    });
  }
  const isWaiting = ({ service }: Member): boolean =>
    /waiting for another nucleus[^\n]*$/.test(service.logs());
  const settled = async (): Promise<Member> => {
    for (const { service } of members) if (service.state === "stopped") service.restart().catch(() => {});
    return waitFor(() => members.some(isWaiting) && members.find(({ service }) => service.state === "ready"));
  };
  const { address, token } = (await settled()).service;
  await connectTo(NucleusService, address, token).defineFile({ file: 1, name: "ONE", fdt: "1,AA,4,U" });
  const client = connect({ address: members.map(({ service }) => service.callAddress).join(), token });
  track({ stop: () => client.close() });
  return { client, settled };
}
