import type { Client } from "@connectrpc/connect";
import { type FollowLogResponse, NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { Catalog, LogId } from "@inverta/catalog";
import { connectTo, type Logger, sleep } from "@inverta/service";
import { decodeLogBlock, type LogBlockRow } from "@inverta/store";
import { checkContiguous } from "../contiguity.ts";

export interface TailOptions {
  readonly catalog: Catalog;
  readonly token: string;
  readonly log: Logger;
}

const KEPT_BLOCKS_MAX = 64;
const KEPT_BYTES_MAX = 2 * 1024 * 1024;
const RECONNECT_MS = 1000;

/** The newest blocks of a log, as its nucleus sends them. It is a short cut: readers manage without it. */
export class LogTail {
  /** The log reaches at least this far. */
  end = 0;
  readonly #id: LogId;
  /** Consecutive, up to `end`. */
  #rows: LogBlockRow[] = [];
  #bytes = 0;

  constructor(id: LogId) {
    this.#id = id;
  }

  /** Undefined unless it has the very next entry. */
  entriesAfter(position: number): LogEntry[] | undefined {
    const rows = this.#rows.filter(({ lastPosition }) => lastPosition > position);
    const [first] = rows;
    if (!first || first.firstPosition > position + 1) return undefined;
    const entries = rows.flatMap(({ block }) => decodeLogBlock(block));
    checkContiguous(entries, first.firstPosition, this.end, `the log of database ${this.#id.database}`);
    return entries.slice(position + 1 - first.firstPosition);
  }

  add({ lastPosition, entryCount, block }: Omit<FollowLogResponse, "$typeName" | "history">): void {
    const row = {
      firstPosition: Number(lastPosition) - entryCount + 1,
      lastPosition: Number(lastPosition),
      block,
    };
    if (entryCount === 0 || row.firstPosition !== this.end + 1) [this.#rows, this.#bytes] = [[], 0];
    this.end = row.lastPosition;
    if (entryCount === 0) return;
    this.#rows.push(row);
    this.#bytes += block.length;
    while (this.#rows.length > KEPT_BLOCKS_MAX || this.#bytes > KEPT_BYTES_MAX)
      this.#bytes -= this.#rows.shift()?.block.length ?? 0;
  }

  /** Without a nucleus, `wake` is called now and then, since its last commits may have sent no notification. */
  async run({ catalog, token, log }: TailOptions, wake: () => void, signal: AbortSignal): Promise<void> {
    const { database, history } = this.#id;
    let nucleus: { address: string; client: Client<typeof NucleusService> } | undefined;
    while (!signal.aborted) {
      try {
        const address = (await catalog.databases.find(database))?.nucleus?.managementAddress;
        if (address && address !== nucleus?.address)
          nucleus = { address, client: connectTo(NucleusService, address, token) };
        const messages = address && nucleus ? nucleus.client.followLog({}, { signal }) : [];
        for await (const message of messages) {
          if (message.history !== history) break;
          this.add(message);
          wake();
        }
      } catch (err) {
        log.debug({ err, database }, "the nucleus does not send its log, so readers ask PostgreSQL");
      }
      wake();
      await sleep(RECONNECT_MS, signal).catch(() => {});
    }
  }
}
