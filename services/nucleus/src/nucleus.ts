import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { Edition } from "@inverta/call";
import type { Catalog, CatalogFile, Database } from "@inverta/catalog";
import type { HyperExits } from "@inverta/record";
import { type Logger, type ServiceContext, settlesWithin, supervise } from "@inverta/service";
import type { Definitions } from "@inverta/store";
import { CommandLog } from "./command-log/command-log.ts";
import type { NucleusSettings } from "./config.ts";
import { type Connections, flushOptionsOf } from "./connections.ts";
import { FileLocks } from "./files/file-locks.ts";
import { FileMaintenance } from "./files/file-maintenance.ts";
import { FileTable } from "./files/file-table.ts";
import { GenerationSwitches } from "./files/generation-switches.ts";
import { Generations } from "./files/generations.ts";
import { HoldQueue } from "./holds/hold-queue.ts";
import { UniqueValues } from "./holds/unique-values.ts";
import type { Lease } from "./lease.ts";
import { BufferFlush } from "./log/buffer-flush.ts";
import { FlushThread } from "./log/flush-thread.ts";
import { LogFollowers } from "./log/log-followers.ts";
import { LogWriter } from "./log/log-writer.ts";
import { Meters } from "./measures/meters.ts";
import { NucleusMetrics } from "./measures/metrics.ts";
import { Operator, type StoredOrders } from "./operator/operator.ts";
import { Parameters } from "./operator/parameters.ts";
import { BufferPool } from "./pool/buffer-pool.ts";
import { Passwords } from "./protection/passwords.ts";
import { SearchPools } from "./search/search-pools.ts";
import { FormatPool } from "./sessions/format-pool.ts";
import { InDoubt } from "./sessions/in-doubt.ts";
import { Transactions } from "./sessions/transactions.ts";
import { UserQueue } from "./sessions/user-queue.ts";

/** A database as a restart leaves it: the tables hold the whole log. */
export interface Restarted {
  database: Database;
  definitions: Definitions;
  files: CatalogFile[];
  position: number;
  entriesReplayed: number;
  hyperExits: HyperExits;
  orders: StoredOrders;
  /** The entries of the transactions that are in doubt. */
  prepared: LogEntry[];
}

const globalFormatsMax = 10_000;

/** The parts of an active nucleus. */
export class Nucleus {
  readonly settings: NucleusSettings;
  readonly log: Logger;
  readonly database: number;
  readonly databaseName: string;
  readonly edition: Edition;
  /** The epoch at the start, which tells this run from all others. */
  readonly run: number;
  /** When a restore began its history, if one did. */
  readonly restoredMs: number | undefined;
  readonly catalog: Catalog;
  readonly searchPools: SearchPools<Catalog["sql"]>;
  readonly lease: Lease;
  readonly pool: BufferPool;
  readonly flush: BufferFlush;
  readonly logWriter: LogWriter;
  readonly logFollowers: LogFollowers;
  readonly files: FileTable;
  readonly generations: Generations;
  readonly commandLog: CommandLog;
  readonly metrics: NucleusMetrics;
  readonly uniqueValues: UniqueValues;
  readonly hyperExits: HyperExits;
  readonly operator: Operator;
  readonly passwords: Passwords;
  readonly meters = new Meters();
  readonly globalFormats = new FormatPool(globalFormatsMax);
  readonly maintenance = new FileMaintenance(this);
  readonly switches = new GenerationSwitches(this);
  readonly fileLocks = new FileLocks(this);
  readonly holds = new HoldQueue(this.meters.holdQueue, (file) => this.fileLocks.fileIsFree(file));
  readonly transactions = new Transactions(this);
  readonly inDoubt = new InDoubt(this);
  readonly users = new UserQueue(this);
  readonly #stopped = new AbortController();
  readonly #loops: Promise<void>[];
  #stopping = false;

  constructor(
    context: ServiceContext<NucleusSettings>,
    connections: Connections,
    lease: Lease,
    state: Restarted,
  ) {
    const { log } = context;
    const parameters = new Parameters(context.settings, state.orders.parameters);
    const { settings } = parameters;
    const { definitions, position } = state;
    this.settings = settings;
    this.log = log;
    this.database = state.database.number;
    this.databaseName = state.database.name;
    this.edition = state.database.edition;
    this.run = lease.fence.epoch;
    this.restoredMs = state.database.origin?.timeMs;
    this.catalog = connections.reads;
    this.searchPools = new SearchPools(connections.searches.sql, connections.moreSearches.sql);
    this.lease = lease;
    this.hyperExits = state.hyperExits;
    const { meters } = this;
    meters.workReads = state.entriesReplayed;
    this.pool = new BufferPool(settings, position, meters);
    const { postgresUrl } = settings;
    const thread = new FlushThread(
      { postgresUrl, options: flushOptionsOf(lease.holderName), database: this.database },
      log,
    );
    this.signal.addEventListener("abort", () => thread.stop());
    this.flush = new BufferFlush({
      thread,
      catalog: connections.flushes,
      definitions,
      lease,
      log,
      meters,
      position,
      delayMs: settings.flushDelayMs,
      unflushedBytesMax: settings.unflushedBytesMax,
      onFlushed: (flushed) => this.pool.flushed(flushed),
    });
    this.logFollowers = new LogFollowers(state.database.history, position);
    this.logWriter = new LogWriter({
      catalog: connections.appends,
      lease,
      log,
      meters,
      flush: this.flush,
      followers: this.logFollowers,
      end: position,
      timeoutMs: settings.appendTimeoutMs,
      onBroken: context.fail,
    });
    this.files = new FileTable(connections, definitions, this.pool);
    for (const file of state.files) this.files.open(file);
    this.generations = new Generations(connections.flushes, this.database);
    this.commandLog = new CommandLog(this, context.nats);
    this.metrics = new NucleusMetrics(this);
    this.uniqueValues = new UniqueValues(this.edition, (file) => this.files.chainOf(file));
    this.operator = new Operator(this, parameters, state.orders);
    this.passwords = new Passwords(this, state.orders.passwords);
    this.inDoubt.restore(state.prepared);

    const { signal } = this;
    this.#loops = [
      this.logWriter.run(signal).catch(context.fail),
      supervise({ name: "buffer flush", log, signal }, () => this.flush.run(signal)),
      supervise({ name: "command log", log, signal }, () => this.commandLog.run(signal)),
      supervise({ name: "removal of old tables", log, signal }, () =>
        this.generations.collect((file) => this.files.get(file.number) === file, signal),
      ),
    ];
  }

  /** Aborts once the nucleus has stopped writing, which is later than the service's signal. */
  get signal(): AbortSignal {
    return this.#stopped.signal;
  }

  get isActive(): boolean {
    return !this.#stopping && this.lease.isValid;
  }

  /** Resolves, with its position, once the tables hold every commit acknowledged so far. */
  async flushBuffers(signal: AbortSignal): Promise<number> {
    const position = this.logWriter.durablePosition;
    await this.flush.reach(position, signal);
    return position;
  }

  /** Backs out open transactions, but no prepared one, and finishes the commits in flight. What is left undone, a restart does. */
  async stop(): Promise<void> {
    this.#stopping = true;
    this.users.endAll();
    if (this.lease.isValid) {
      await settlesWithin(
        this.settings.stopTimeoutMs / 2,
        this.flush.reach(this.logWriter.lastPosition, this.signal),
      );
    }
    this.#stopped.abort();
    await settlesWithin(500, Promise.all(this.#loops));
    this.commandLog.send();
  }
}
