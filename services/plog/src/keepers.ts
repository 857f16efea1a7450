import type { LogId } from "@inverta/catalog";
import { type ServiceContext, Wakeup } from "@inverta/service";
import { Archiver, type ArchiverOptions } from "./archive/archiver.ts";
import { Pruner } from "./retention/pruner.ts";

/** What fills one database's archive, and what empties it. */
export interface Keeper {
  readonly archiver: Archiver;
  readonly pruner: Pruner;
}

interface RunningKeeper extends Keeper {
  readonly database: number;
  /** Aborts when the database is restored over or deleted. */
  readonly ended: AbortController;
}

/** One keeper for each database's history, with loops of its own, so that one's trouble stalls no other. */
export class Keepers {
  readonly #keepers = new Map<string, RunningKeeper>();
  readonly #databasesChanged = new Wakeup();
  readonly #options: ArchiverOptions;
  readonly #loop: ServiceContext["loop"];

  constructor(options: ArchiverOptions, loop: ServiceContext["loop"]) {
    this.#options = options;
    this.#loop = loop;
    loop("database watch", (signal) => this.#followDatabases(signal));
  }

  of(id: LogId): Keeper {
    const running = this.#keepers.get(id.history);
    if (running) return running;
    const pruner = new Pruner(this.#options, id);
    const archiver = new Archiver(this.#options, id, () => pruner.wakeup.notify());
    const ended = new AbortController();
    this.#keepers.set(id.history, { archiver, pruner, database: id.database, ended });
    for (const [name, part] of Object.entries({ archiving: archiver, "retention of": pruner })) {
      this.#loop(`${name} database ${id.database}`, (signal) =>
        part.run(AbortSignal.any([signal, ended.signal])).catch((error: unknown) => {
          if (!ended.signal.aborted) throw error;
        }),
      );
    }
    // The caller may have looked the history up just before it ended.
    this.databasesChanged();
    return { archiver, pruner };
  }

  /** Undefined wakes all. */
  wake(part: keyof Keeper, database: number | undefined): void {
    for (const keeper of this.#keepers.values()) {
      if (database === undefined || database === keeper.database) keeper[part].wakeup.notify();
    }
  }

  databasesChanged(): void {
    this.#databasesChanged.notify();
  }

  /** Leaves no commit in PostgreSQL alone, as far as the archive works. */
  async sealAll(signal: AbortSignal): Promise<void> {
    for (const { archiver, database } of this.#keepers.values()) {
      await archiver
        .switchLog(signal)
        .catch((err: unknown) => this.#options.log.warn({ err, database }, "the log's end is not archived"));
    }
  }

  async #followDatabases(signal: AbortSignal): Promise<void> {
    for (;;) {
      const unlisted = new Map(this.#keepers);
      for (const { number, history } of await this.#options.catalog.databases.list()) {
        unlisted.delete(history);
        this.of({ database: number, history });
      }
      for (const [history, { ended }] of unlisted) {
        ended.abort();
        this.#keepers.delete(history);
      }
      await this.#databasesChanged.wait(signal);
    }
  }
}
