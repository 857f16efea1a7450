import { drizzle } from "drizzle-orm/postgres-js";
import postgres, { type Sql } from "postgres";
import { Access } from "./access.ts";
import { Checkpoints } from "./checkpoints.ts";
import { Databases } from "./databases.ts";
import { Decisions } from "./decisions.ts";
import { ExtractPositions } from "./extract-positions.ts";
import { Files } from "./files.ts";
import { Gateways } from "./gateways.ts";
import { Leases } from "./leases.ts";
import { Listeners } from "./listeners.ts";
import { LogReaders } from "./log-readers.ts";
import { migrate } from "./migrate.ts";
import { type Topic, type Watcher, watch } from "./notifications.ts";
import { Operations } from "./operations.ts";
import { ProfileRuns } from "./profile-runs.ts";
import { Profiles } from "./profiles.ts";
import { ReportHistory } from "./report-history.ts";
import { ReportRepository } from "./report-repository.ts";
import { Retention } from "./retention.ts";
import { Routing } from "./routing.ts";
import { Saves } from "./saves.ts";
import { Segments } from "./segments.ts";
import { Snapshots } from "./snapshots.ts";
import { Subscriptions } from "./subscriptions.ts";
import { Targets } from "./targets.ts";
import { UtilityJobs } from "./utility-jobs.ts";

export interface CatalogOptions {
  /** Shown in pg_stat_activity. */
  applicationName?: string;
  connectionsMax?: number;
  /** Otherwise each is replaced within an hour. */
  keepsConnections?: boolean;
  /** Fails a query that has waited and run for this long. Default: never. */
  queryTimeoutMs?: number;
  /** PostgreSQL settings for these connections. */
  parameters?: Record<string, string>;
}

/** A pool of connections and the catalog behind it. Nothing connects before the first query. */
export class Catalog {
  readonly sql: Sql;
  readonly access: Access;
  readonly checkpoints: Checkpoints;
  readonly databases: Databases;
  readonly decisions: Decisions;
  readonly extractPositions: ExtractPositions;
  readonly files: Files;
  readonly gateways: Gateways;
  readonly leases: Leases;
  readonly listeners: Listeners;
  readonly operations: Operations;
  readonly profileRuns: ProfileRuns;
  readonly profiles: Profiles;
  readonly readers: LogReaders;
  readonly reportHistory: ReportHistory;
  readonly reports: ReportRepository;
  readonly retention: Retention;
  readonly routing: Routing;
  readonly saves: Saves;
  readonly segments: Segments;
  readonly snapshots: Snapshots;
  readonly subscriptions: Subscriptions;
  readonly targets: Targets;
  readonly utilityJobs: UtilityJobs;
  readonly #url: string;

  constructor(url: string, options: CatalogOptions) {
    this.#url = url;
    this.sql = connect(url, options);
    const orm = drizzle(this.sql);
    this.access = new Access(orm);
    this.checkpoints = new Checkpoints(orm);
    this.databases = new Databases(orm);
    this.decisions = new Decisions(orm);
    this.extractPositions = new ExtractPositions(orm);
    this.files = new Files(orm);
    this.gateways = new Gateways(orm);
    this.leases = new Leases(orm);
    this.listeners = new Listeners(orm);
    this.operations = new Operations(orm);
    this.profileRuns = new ProfileRuns(orm);
    this.profiles = new Profiles(orm);
    this.readers = new LogReaders(orm);
    this.reportHistory = new ReportHistory(orm);
    this.reports = new ReportRepository(orm);
    this.retention = new Retention(orm);
    this.routing = new Routing(orm);
    this.saves = new Saves(orm);
    this.segments = new Segments(orm);
    this.snapshots = new Snapshots(orm);
    this.subscriptions = new Subscriptions(orm);
    this.targets = new Targets(orm);
    this.utilityJobs = new UtilityJobs(orm);
  }

  async migrate(): Promise<void> {
    const sql = connect(this.#url, { applicationName: "inverta-migrate", connectionsMax: 1 });
    try {
      await migrate(sql);
    } finally {
      await sql.end({ timeout: 1 });
    }
  }

  /** Resolves once listening, with the function that stops it. */
  watch(topic: Topic, watcher: Watcher): Promise<() => Promise<void>> {
    return watch(this.sql, topic, watcher);
  }

  close(): Promise<void> {
    return this.sql.end({ timeout: 2 });
  }
}

export function openCatalog(url: string, options: CatalogOptions = {}): Catalog {
  return new Catalog(url, options);
}

export function connect(url: string, options: CatalogOptions): Sql {
  return postgres(url, {
    max: options.connectionsMax ?? 4,
    connect_timeout: 10,
    ...(options.keepsConnections && { max_lifetime: null }),
    query_timeout: (options.queryTimeoutMs ?? 0) / 1000,
    // The default backs off to many seconds, which would outlast a restart of PostgreSQL.
    backoff: (attempt) => Math.min(0.05 * 2 ** attempt, 1),
    onnotice: () => {},
    connection: { application_name: options.applicationName ?? "inverta", ...options.parameters },
  });
}
