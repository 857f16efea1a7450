import { create, fromBinary, type MessageInitShape, toBinary } from "@bufbuild/protobuf";
import {
  CollectionDemandSchema,
  type CommandLogBatch,
  CommandLogBatchSchema,
} from "@inverta/api/review/v1/command_log";
import { type Span, SpanBatchSchema } from "@inverta/api/review/v1/trace";
import { natsOptionsOf } from "@inverta/service/client";
import { connect, type NatsConnection } from "@nats-io/transport-node";
import { startNucleus, startTestNats, type TestNucleus, type TestServer, waitFor } from "../support/index.ts";
import { track } from "../support/resources.ts";

type Demand = MessageInitShape<typeof CollectionDemandSchema>;

/** A nucleus and a NATS server, with the test in the place of Review. */
export class Rig {
  readonly nucleus: TestNucleus;
  readonly server: TestServer;
  readonly nats: NatsConnection;
  /** Everything that was published, as it travelled. */
  readonly payloads: Buffer[] = [];
  readonly batches: CommandLogBatch[] = [];
  readonly spans: Span[] = [];

  static async start(): Promise<Rig> {
    const server = await startTestNats();
    const nats = await connect({
      ...natsOptionsOf(server.url),
      reconnectTimeWait: 50,
      maxReconnectAttempts: -1,
    });
    track({ stop: () => nats.close() });
    const early: Uint8Array[] = [];
    const greeting = nats.subscribe("inverta.commandlog.1", {
      callback: (_, { data }) => void early.push(data),
    });
    await nats.flush();
    const nucleus = await startNucleus({ env: { INVERTA_NATS_URL: server.url, INVERTA_LEASE_MS: "20000" } });
    const first = await waitFor(() => early[0]);
    greeting.unsubscribe();
    const rig = new Rig(nucleus, server, nats);
    rig.batches.push(fromBinary(CommandLogBatchSchema, first));
    return rig;
  }

  private constructor(nucleus: TestNucleus, server: TestServer, nats: NatsConnection) {
    this.nucleus = nucleus;
    this.server = server;
    this.nats = nats;
    nats.subscribe("inverta.>", {
      callback: (_, { subject, data }) => {
        this.payloads.push(Buffer.from(data));
        if (subject === "inverta.commandlog.1") this.batches.push(fromBinary(CommandLogBatchSchema, data));
        if (subject === "inverta.traces") this.spans.push(...fromBinary(SpanBatchSchema, data).spans);
      },
    });
  }

  async demand(demand: Demand = {}): Promise<void> {
    const payload = toBinary(CollectionDemandSchema, create(CollectionDemandSchema, demand));
    await this.nats.request("inverta.review.demand.1", payload, { timeout: 20_000 });
  }

  /** What the nucleus reports of `work`. It waits for nothing but the answer to a demand. */
  async collect(work: () => Promise<unknown>, demand: Demand = {}) {
    await this.demand({ validMs: 60_000, ...demand });
    const start = this.batches.length;
    await work();
    await this.demand();
    const batches = this.batches.slice(start);
    const [before, after] = [this.batches[start - 1]?.statistics, batches.at(-1)?.statistics];
    if (!before || !after) throw new Error("a batch has no statistics");
    const events = batches.flatMap(({ events, callers, firstSequence, fileNames, baseTimeMicros }) =>
      events.map((event, index) => ({
        ...event,
        sequence: firstSequence + BigInt(index),
        timeMs: (Number(baseTimeMicros) + event.timeOffsetMicros) / 1000,
        fileName: fileNames[event.file],
        by: callers[event.caller],
        holder: event.holdConflict && callers[event.holdConflict.holder],
      })),
    );
    return { batches, events, before, after };
  }

  /** The value of one series; undefined if there is none. */
  async metric(name: string, ...labels: string[]): Promise<number | undefined> {
    const text = await (await fetch(`http://${this.nucleus.service.address}/metrics`)).text();
    const line = text
      .split("\n")
      .find(
        (line) =>
          line.startsWith(`${name}{`) && ['database="1"', ...labels].every((label) => line.includes(label)),
      );
    return line === undefined ? undefined : Number(line.split(" ").at(-1));
  }

  span(traceId: string, name: string): Promise<Span> {
    return waitFor(() => this.spans.find((span) => span.traceId === traceId && span.name === name));
  }
}

export function attributesOf({ attributes }: Span): Record<string, unknown> {
  return Object.fromEntries(Object.entries(attributes).map(([key, { value }]) => [key, value.value]));
}

let traces = 0;

export function newTrace(): { traceId: string; traceparent: string } {
  const traceId = (++traces).toString(16).padStart(32, "a");
  return { traceId, traceparent: `00-${traceId}-00000000000000a1-01` };
}
