import { execFile } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { DescService } from "@bufbuild/protobuf";
import type { Client as RpcClient } from "@connectrpc/connect";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { openPlatform, type Platform } from "@inverta/cli/platform";
import { loadRecords } from "@inverta/cli/utilities";
import { type Call, type Client, connect, type Reply, type Session } from "@inverta/client";
import { jsonLines, staffFile } from "@inverta/demo-data";
import type { ServiceName } from "@inverta/local";
import { connectTo } from "@inverta/service/client";
import postgres, { type Sql } from "postgres";
import { copyRows, file, loadTable } from "./data.ts";

export interface Sizes {
  records: number;
  roundMs: number;
}

export const sessionCount = 32;

const launcher = fileURLToPath(new URL("../../bin/inverta.js", import.meta.url));
const pollMs = 20;
const waitMsMax = 300_000;

export async function until(what: string, condition: () => boolean | Promise<boolean>): Promise<void> {
  for (const startMs = performance.now(); !(await condition()); await setTimeout(pollMs))
    if (performance.now() - startMs > waitMsMax) throw new Error(`gave up waiting for ${what}`);
}

/** A platform, with the same records on both sides in its one PostgreSQL server. */
export class Bench {
  readonly platform: Platform;
  /** Those with the ISNs from 1, which the cases pick from. */
  readonly records: number;
  readonly roundMs: number;
  readonly #client: Client;
  #sessions: Session[] = [];
  #loading: Promise<void> | undefined;

  private constructor(platform: Platform, { records, roundMs }: Sizes) {
    this.platform = platform;
    this.records = records;
    this.roundMs = roundMs;
    this.#client = connect({ home: platform.home, token: platform.token });
  }

  static async open(home: string, sizes: Sizes): Promise<Bench> {
    return new Bench(await openPlatform(home), sizes);
  }

  api<Service extends DescService>(service: Service, name: ServiceName = "nucleus"): RpcClient<Service> {
    return connectTo(service, this.platform.address(name), this.platform.token);
  }

  pool(connections: number): Sql {
    return postgres(this.platform.postgresUrl, { max: connections, onnotice: () => {} });
  }

  async inverta(...args: string[]): Promise<string> {
    const env = { ...process.env, INVERTA_HOME: this.platform.home };
    return (await promisify(execFile)(process.execPath, [launcher, ...args], { env })).stdout;
  }

  /** Throws for any response but 0 and, if `mayEnd`, 3. */
  async call(session: number, request: Call, mayEnd = false): Promise<Reply> {
    this.#sessions[session] ??= this.#client.session();
    const reply = await this.#sessions[session].call(request);
    if (reply.response === 0 || (mayEnd && reply.response === 3)) return reply;
    throw new Error(`${request.command} answered ${reply.response}: ${reply.message}`);
  }

  /** Neither side should pay for earlier work, so each case starts from a checkpoint. */
  async ready(): Promise<void> {
    this.#loading ??= this.#load();
    await this.#loading;
    await using sql = this.pool(1);
    await sql`vacuum analyze`;
    await sql`checkpoint`;
  }

  /** The supervisor is in this process, and gives the new one this process's environment. */
  async restart(name: "nucleus" | "postgres"): Promise<void> {
    const find = (): number | null | undefined =>
      this.platform.status().services.find((each) => each.name === name)?.pid;
    const pid = find();
    if (!pid) throw new Error(`${name} is not running`);
    process.kill(pid, "SIGINT");
    await until(
      `${name} to restart`,
      () => find() !== pid && this.platform.status().services.every(({ state }) => state === "ready"),
    );
    this.#sessions = [];
    const probe = this.#client.session();
    await until(
      "the nucleus to answer",
      async () => (await probe.call({ command: "L1", file, isn: 1, formatBuffer: "AA." })).response === 0,
    );
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#client.close();
  }

  async #load(): Promise<void> {
    console.error(`loading ${this.records} records on both sides`);
    await this.api(NucleusService).defineFile({ file, name: staffFile.name, fdt: staffFile.fdt });
    await loadRecords(this.platform, { database: 1, file }, jsonLines(staffFile, this.records));
    await using sql = this.pool(1);
    await loadTable(sql, "staff", copyRows(this.records));
  }
}
