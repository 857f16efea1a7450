import type { Client as RpcClient } from "@connectrpc/connect";
import { type Subscription, SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { connectNats } from "@inverta/events";
import { connectTo } from "@inverta/service/client";
import { jetstream } from "@nats-io/jetstream";
import {
  Random,
  startNucleus,
  startService,
  startTestNats,
  type TestNucleus,
  type TestServer,
  type TestService,
  waitFor,
} from "../../support/index.ts";
import type { Evidence, Message } from "./checker.ts";
import { type Row, Workload, type WorkloadOptions } from "./workload.ts";

const victims = ["cdc", "plog", "nats"] as const;
const patience = { timeoutMs: 120_000, intervalMs: 10 };

export interface Rig {
  nucleus: TestNucleus;
  nats: TestServer;
  plog: TestService;
  cdc: TestService;
  subscriptions: RpcClient<typeof SubscriptionService>;
}

export interface CrashRun extends Pick<WorkloadOptions, "file" | "seed" | "newRecord" | "newValues"> {
  /** The subscription to make. */
  name: string;
  /** Each kills cdc, plog and NATS once. All but every third do so during an initial state. */
  rounds: number;
}

export interface Outcome extends Evidence {
  backouts: number;
  kills: { victim: (typeof victims)[number]; inInitialState: boolean }[];
}

/** Chunks are small, so that an initial state of a thousand records outlasts several kills. */
export async function startRig(cdcEnv: NodeJS.ProcessEnv = {}): Promise<Rig> {
  const [nucleus, nats] = await Promise.all([startNucleus(), startTestNats()]);
  const servers = { INVERTA_POSTGRES_URL: nucleus.postgresUrl, INVERTA_NATS_URL: nats.url };
  const plog = await startService("plog", { ...servers, INVERTA_SEGMENT_BYTES: "200000" });
  const env = { ...servers, INVERTA_PLOG_ADDRESS: plog.address, INVERTA_CHUNK_RECORDS_MAX: "7", ...cdcEnv };
  const cdc = await startService("cdc", env);
  return { nucleus, nats, plog, cdc, subscriptions: connectTo(SubscriptionService, cdc.address, cdc.token) };
}

export function caughtUp({ subscriptions }: Rig, name: string): Promise<unknown> {
  return waitFor(async () => {
    const { subscription } = await subscriptions.getSubscription({ name });
    return subscription?.lag === 0n && subscription.initialStates.length === 0;
  }, patience);
}

/** Runs a workload on a file that has records, among kills. Other readers of the file can run beside it. */
export async function runWithKills(rig: Rig, run: CrashRun): Promise<Outcome> {
  const { nucleus, subscriptions } = rig;
  const { name, file } = run;
  const random = new Random(run.seed);
  const status = (): Promise<Subscription> =>
    waitFor(async () => (await subscriptions.getSubscription({ name })).subscription, patience);
  // From the catalog, which also answers while cdc is down.
  const stored = () => waitFor(() => nucleus.catalog.subscriptions.find(name));
  const first = await rowsOf(nucleus, file);
  await subscriptions.subscribe({ name, database: 1, files: [file], initialState: true });
  const workload = new Workload({
    ...run,
    client: nucleus.client,
    users: 4,
    isns: first.map(({ ISN }) => ISN),
  });
  const kills: Outcome["kills"] = [];
  for (let round = 1; round <= run.rounds; round++) {
    const isLive = round % 3 === 0;
    if (isLive) await waitFor(async () => (await status()).initialStates.length === 0, patience);
    for (const victim of victims) {
      if (!isLive && (await status()).initialStates.length === 0)
        await subscriptions.sendInitialState({ name });
      // Only a subscription that is moving can be caught in the middle of something.
      const sequence = (await stored()).sequence + 1 + random.below(30);
      await waitFor(async () => (await stored()).sequence >= sequence, patience);
      await rig[victim].kill();
      kills.push({ victim, inInitialState: (await stored()).initialStates.length > 0 });
      await rig[victim].restart();
    }
  }
  const history = await workload.stop();
  await caughtUp(rig, name);
  return {
    ...history,
    kills,
    first,
    last: await rowsOf(nucleus, file),
    messages: await messagesOf(rig, name),
  };
}

async function rowsOf({ client }: TestNucleus, file: number): Promise<Row[]> {
  await using session = client.session();
  return await session.file(file).readAll().toArray();
}

async function messagesOf({ nats }: Rig, name: string): Promise<Message[]> {
  const connection = await connectNats(nats.url);
  try {
    const messages: Message[] = [];
    for await (const message of await (
      await jetstream(connection).consumers.get(`INVERTA_CDC_${name}`)
    ).consume()) {
      messages.push(message.json());
      if (message.info.pending === 0) break;
    }
    return messages;
  } finally {
    await connection.close();
  }
}
