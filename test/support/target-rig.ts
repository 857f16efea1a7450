import type { MessageInitShape } from "@bufbuild/protobuf";
import type { Client } from "@connectrpc/connect";
import {
  type AddTargetRequestSchema,
  type ComparisonSummary,
  DifferenceKindSchema,
  type Target,
  TargetService,
  TargetState,
} from "@inverta/api/cdc/v1/target";
import { UtilitiesService } from "@inverta/api/utilities/v1/utilities";
import { connectTo } from "@inverta/service/client";
import type { Sql } from "postgres";
import { startNucleus, type TestNucleus } from "./nucleus.ts";
import { connectPostgres, createTestPostgres } from "./postgres.ts";
import { startTestNats, type TestServer } from "./servers.ts";
import { startService, type TestService } from "./services.ts";
import { waitFor } from "./wait-for.ts";

type AddOptions = Omit<MessageInitShape<typeof AddTargetRequestSchema>, "$typeName">;

/** The services that SQL targets need, and a PostgreSQL database for their tables. */
export interface TargetRig {
  nucleus: TestNucleus;
  nats: TestServer;
  plog: TestService;
  cdc: TestService;
  cdcEnv: NodeJS.ProcessEnv;
  targets: Client<typeof TargetService>;
  url: string;
  sql: Sql;
  /** Returns the file's number. */
  define(name: string, fdt: string, ddm?: string): Promise<number>;
  load(file: number, records: string | object[]): Promise<void>;
  /** Into the schema of its own name. Waits until it has caught up or stands still. */
  add(name: string, files: number[], options?: AddOptions): Promise<Target>;
  settled(name: string): Promise<Target>;
  /** Waits, through any failures, until it is in a state; if running, with no lag. */
  until(name: string, state: TargetState): Promise<Target>;
  compare(name: string): Promise<{ summary?: ComparisonSummary | undefined; differences: object[] }>;
  /** Rows as arrays of text. */
  rows(query: string): Promise<(string | null)[][]>;
}

export async function startTargetRig(env: NodeJS.ProcessEnv = {}): Promise<TargetRig> {
  const [nucleus, nats, url] = await Promise.all([startNucleus(), startTestNats(), createTestPostgres()]);
  const servers = { INVERTA_POSTGRES_URL: nucleus.postgresUrl, INVERTA_NATS_URL: nats.url };
  const [plog, utilities] = await Promise.all([
    startService("plog", servers),
    startService("utilities", servers),
  ]);
  const cdcEnv = { ...servers, INVERTA_PLOG_ADDRESS: plog.address, ...env };
  const cdc = await startService("cdc", cdcEnv);
  const targets = connectTo(TargetService, cdc.address, cdc.token);
  const loader = connectTo(UtilitiesService, utilities.address, utilities.token);
  const sql = connectPostgres(url);
  let lastFile = 100;

  async function settled(name: string): Promise<Target> {
    const target = (await Array.fromAsync(targets.awaitTarget({ name }))).at(-1)?.target;
    if (!target) throw new Error(`no status of target ${name} came`);
    return target;
  }

  return {
    ...{ nucleus, nats, plog, cdc, cdcEnv, targets, url, sql, settled },
    async define(name, fdt, ddm = "") {
      const file = ++lastFile;
      await nucleus.management.defineFile({ file, name, fdt, ddm });
      return file;
    },
    async load(file, records) {
      const text =
        typeof records === "string" ? records : records.map((each) => JSON.stringify(each)).join("\n");
      const data = Buffer.from(text);
      await loader.load(
        (async function* () {
          yield { step: { case: "start" as const, value: { database: 1, file } } };
          for (let at = 0; at < data.length; at += 2 ** 18)
            yield { step: { case: "data" as const, value: data.subarray(at, at + 2 ** 18) } };
          yield { step: { case: "end" as const, value: { byteCount: BigInt(data.length) } } };
        })(),
      );
    },
    async add(name, files, options) {
      await targets.addTarget({ name, database: 1, files, url, schema: name, ...options });
      return settled(name);
    },
    until: (name, state) =>
      waitFor(async () => {
        const target = (await targets.listTargets({})).targets.find((each) => each.name === name);
        return target?.state === state && (state !== TargetState.RUNNING || target.lag === 0n) && target;
      }),
    async compare(name) {
      const responses = await Array.fromAsync(targets.compareTarget({ name }));
      const differences = responses
        .flatMap((response) => response.differences)
        .map(({ isn, kind, tables }) => ({
          isn: Number(isn),
          kind: DifferenceKindSchema.value[kind]?.localName,
          tables: tables.map(({ table, missingRows, surplusRows, columns }) => [
            table,
            missingRows,
            surplusRows,
            ...columns,
          ]),
        }));
      return { summary: responses.at(-1)?.summary, differences };
    },
    async rows(query) {
      const rows = await sql.unsafe(query).raw();
      return rows.map((row) => row.map((cell) => cell?.toString() ?? null));
    },
  };
}
