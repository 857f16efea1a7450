import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { Random } from "@inverta/demo-data";
import { changeSubjectOf, connectNats, streamNameOf } from "@inverta/events";
import { DeliverPolicy, jetstream, jetstreamManager } from "@nats-io/jetstream";
import type { NatsConnection } from "@nats-io/transport-node";
import { type Bench, sessionCount, until } from "../bench.ts";
import { file } from "../data.ts";
import { type Contest, type Round, timed } from "../measure.ts";
import { createSlot, dropSlot, Replicator, sqlStream, sqlSubject } from "./replication.ts";
import { flushing, ourUpdate, sqlUpdate } from "./writes.ts";

const name = "bench";
const pacedPerSecond = 1000;
const sqlConnections = 8;

/** One side's way from a transaction to a message. */
interface Pipe {
  stream: string;
  subject: string;
  update(session: number, isn: number, random: Random, committing?: (moves: number) => void): Promise<void>;
  /** The ISN and the count of moves after the change, which together name it. */
  keyOf(event: { after: Record<string, number> }): string;
  start(): Promise<void>;
  stop(): Promise<void>;
}

let seeds = 0;

async function withPipes(
  bench: Bench,
  measure: (nats: NatsConnection, pipe: Pipe) => Promise<Round>,
): Promise<Contest> {
  await bench.ready();
  await createSlot(bench);
  const nats = await connectNats(bench.platform.natsUrl);
  const manager = await jetstreamManager(nats);
  await manager.streams.add({ name: sqlStream, subjects: [sqlSubject] });
  const subscriptions = bench.api(SubscriptionService, "cdc");
  const pause = async (paused: boolean): Promise<void> =>
    void (await subscriptions.changeSubscription({ name, paused }));
  await subscriptions.subscribe({ name, database: 1, files: [file] });
  await pause(true);
  const sql = bench.pool(sqlConnections);
  let replicator: Replicator | undefined;
  const ours: Pipe = {
    stream: streamNameOf(name),
    subject: changeSubjectOf(name, 1, file),
    update: (session, isn, random, committing) => ourUpdate(bench, { session, isn, random }, committing),
    keyOf: ({ after }) => `${after.ISN}:${after.MV}`,
    start: () => pause(false),
    stop: () => pause(true),
  };
  const baseline: Pipe = {
    stream: sqlStream,
    subject: sqlSubject,
    update: (_, isn, random, committing) => sqlUpdate(sql, isn, random, committing),
    keyOf: ({ after }) => `${after.isn}:${after.mv}`,
    async start() {
      replicator = new Replicator(bench, nats);
    },
    stop: async () => replicator?.stop(),
  };
  return {
    baselineConnections: sqlConnections,
    ours: () => measure(nats, ours),
    async baseline() {
      // Otherwise the slot would first have to read through the WAL that our side wrote.
      await until(
        "the slot",
        async () => (await sql`select from pg_replication_slots where active`).length === 0,
      );
      await sql`checkpoint`;
      await sql`select pg_replication_slot_advance('bench', pg_current_wal_flush_lsn())`;
      return measure(nats, baseline);
    },
    async finish() {
      await subscriptions.unsubscribe({ name });
      await manager.streams.delete(sqlStream);
      await until(
        "the slot",
        async () => (await sql`select from pg_replication_slots where active`).length === 0,
      );
      await Promise.all([nats.close(), sql.end(), dropSlot(bench)]);
    },
  };
}

/** Drains a backlog of one-update transactions, a tenth as many as there are records. */
export function drain(bench: Bench): Promise<Contest> {
  const count = Math.ceil(bench.records / 10 / sessionCount) * sessionCount;
  return withPipes(bench, async (nats, pipe) => {
    const manager = await jetstreamManager(nats);
    const published = async (): Promise<number> =>
      (await manager.streams.info(pipe.stream, { subjects_filter: pipe.subject })).state.subjects?.[
        pipe.subject
      ] ?? 0;
    const expected = (await published()) + count;
    await Promise.all(
      Array.from({ length: sessionCount }, async (_, session) => {
        const random = Random.forKey(-++seeds);
        for (let done = 0; done < count / sessionCount; done++)
          await pipe.update(session, 1 + random.below(bench.records), random);
      }),
    );
    await flushing(bench)();
    const round = await timed(count, async () => {
      await pipe.start();
      await until("the backlog", async () => (await published()) >= expected);
    });
    await pipe.stop();
    assert.equal(await published(), expected);
    return round;
  });
}

/** From just before each commit is sent until a consumer has its event. */
export function latency(bench: Bench): Promise<Contest> {
  const count = (bench.roundMs / 1000) * pacedPerSecond;
  return withPipes(bench, async (nats, pipe) => {
    const consumer = await jetstream(nats).consumers.get(pipe.stream, {
      filter_subjects: [pipe.subject],
      deliver_policy: DeliverPolicy.New,
    });
    const committedMs = new Map<string, number>();
    const latenciesMs: number[] = [];
    const messages = await consumer.consume({
      callback(message) {
        latenciesMs.push(performance.now() - (committedMs.get(pipe.keyOf(message.json())) ?? Number.NaN));
      },
    });
    const random = Random.forKey(-++seeds);
    const commit = (session: number): Promise<void> => {
      const isn = 1 + random.below(bench.records);
      return pipe.update(session, isn, random, (moves) =>
        committedMs.set(`${isn}:${moves}`, performance.now()),
      );
    };
    await pipe.start();
    await commit(0);
    await until("the first event", () => latenciesMs.length > 0);
    latenciesMs.length = 0;

    const startMs = performance.now();
    await Promise.all(
      Array.from({ length: sessionCount }, async (_, session) => {
        for (let number = session; number < count; number += sessionCount) {
          const waitMs = startMs + (number * 1000) / pacedPerSecond - performance.now();
          if (waitMs > 0) await setTimeout(waitMs);
          await commit(session);
        }
      }),
    );
    const perSecond = (count * 1000) / (performance.now() - startMs);
    await until("the last event", () => latenciesMs.length >= count);
    await messages.close();
    await pipe.stop();
    assert(latenciesMs.length === count && latenciesMs.every(Number.isFinite), "each commit gives one event");
    if (perSecond < 0.95 * pacedPerSecond)
      console.error(`warning: ${pipe.stream} got only ${Math.round(perSecond)} transactions a second`);
    return { units: count, perSecond, latenciesMs };
  });
}
