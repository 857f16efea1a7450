import type { Sql } from "postgres";
import { connect } from "./catalog.ts";

/**
 * Says which replica of a service is the active one. It is a lock of a PostgreSQL session, so it is free as soon
 * as its holder dies, and PostgreSQL ends a session whose holder has been silent for too long.
 */
export class ServiceLock {
  readonly #sql: Sql;
  readonly #name: string;

  constructor(url: string, service: string, silenceMsMax: number) {
    this.#name = `inverta-${service}`;
    this.#sql = connect(url, {
      applicationName: `inverta-lock-${service}`,
      connectionsMax: 1,
      keepsConnections: true,
      queryTimeoutMs: silenceMsMax,
      parameters: { idle_session_timeout: `${silenceMsMax}ms` },
    });
  }

  /** Takes the lock or keeps it. False if another session has it. */
  async take(): Promise<boolean> {
    const [row] = await this
      .#sql`select pg_try_advisory_lock(hashtext('inverta service'), hashtext(${this.#name})) as taken`;
    return row?.taken === true;
  }

  /** A frozen predecessor may sit in a transaction. Call it before this replica opens connections of its own. */
  async endPredecessor(): Promise<void> {
    await this.#sql`
      select pg_terminate_backend(pid) from pg_stat_activity
      where datname = current_database() and usename = current_user and starts_with(application_name, ${this.#name})`;
  }

  release(): Promise<void> {
    return this.#sql.end({ timeout: 1 });
  }
}
