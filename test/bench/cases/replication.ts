// The baseline of change capture: logical replication, with both images, into JetStream.
import { type JetStreamClient, jetstream } from "@nats-io/jetstream";
import type { NatsConnection } from "@nats-io/transport-node";
import { LogicalReplicationService, type Pgoutput, PgoutputPlugin } from "pg-logical-replication";
import type { Bench } from "../bench.ts";

export const sqlStream = "SQL_CHANGES";
export const sqlSubject = "sql.staff";
const slot = "bench";
/** As many as our publisher has in flight. */
const unconfirmedMax = 256;

/** PostgreSQL restarts for the first, since the other cases should not pay for a larger WAL. */
export async function createSlot(bench: Bench): Promise<void> {
  {
    await using sql = bench.pool(1);
    if ((await sql`show wal_level`)[0]?.wal_level !== "logical") {
      await sql`alter system set wal_level = logical`;
      await sql.end();
      await bench.restart("postgres");
    }
  }
  await using sql = bench.pool(1);
  await sql`alter table staff replica identity full`;
  await sql`create publication bench for table staff`;
  await sql`select pg_create_logical_replication_slot(${slot}, 'pgoutput')`;
}

export async function dropSlot(bench: Bench): Promise<void> {
  await using sql = bench.pool(1);
  await sql`select pg_drop_replication_slot(${slot})`;
  await sql`drop publication bench`;
  await sql`alter table staff replica identity default`;
}

/** Publishes what the slot has, until it is stopped. The slot moves only past what JetStream has confirmed. */
export class Replicator {
  readonly #service: LogicalReplicationService;
  readonly #client: JetStreamClient;
  readonly #running: Promise<unknown>;
  readonly #unconfirmed: Promise<unknown>[] = [];
  #lastLsn: string | undefined;

  constructor(bench: Bench, nats: NatsConnection) {
    this.#client = jetstream(nats);
    this.#service = new LogicalReplicationService(
      { connectionString: bench.platform.postgresUrl },
      { acknowledge: { auto: false, timeoutSeconds: 0 }, flowControl: { enabled: true } },
    );
    this.#service.on("data", (lsn: string, message: Pgoutput.Message) => this.#take(lsn, message));
    this.#running = this.#service.subscribe(
      new PgoutputPlugin({ protoVersion: 1, publicationNames: ["bench"] }),
      slot,
    );
  }

  async stop(): Promise<void> {
    await Promise.all(this.#unconfirmed);
    if (this.#lastLsn) await this.#service.acknowledge(this.#lastLsn);
    await this.#service.stop();
    await this.#running.catch(() => {});
  }

  async #take(lsn: string, message: Pgoutput.Message): Promise<void> {
    if (message.tag === "commit") this.#lastLsn = lsn;
    if (message.tag !== "update") return;
    const event = JSON.stringify({ op: "u", before: message.old, after: message.new, source: { lsn } });
    if (this.#unconfirmed.push(this.#client.publish(sqlSubject, event, { msgID: lsn })) > unconfirmedMax)
      await this.#unconfirmed.shift();
  }
}
