import type { LogId } from "@inverta/catalog";
import { type ServiceContext, Wakeup } from "@inverta/service";
import { Archiver, type ArchiverOptions } from "./archive/archiver.ts";
import { Pruner } from "./retention/pruner.ts";

/** What fills one database's archive, and what empties it. */
export interface Keeper {
  readonly archiver: Archiver;
  readonly pruner: Pruner;
}

/** One keeper for each database, with loops of its own, so that one's trouble stalls no other. */
export class Keepers {
  readonly #keepers = new Map<number, Keeper>();
  readonly #databasesChanged = new Wakeup();
  readonly #options: ArchiverOptions;
  readonly #loop: ServiceContext["loop"];

  constructor(options: ArchiverOptions, loop: ServiceContext["loop"]) {
    this.#options = options;
    this.#loop = loop;
    loop("database watch", (signal) => this.#followDatabases(signal));
  }

  of(id: LogId): Keeper {
    const running = this.#keepers.get(id.database);
    if (running) return running;
    const pruner = new Pruner(this.#options, id);
    const archiver = new Archiver(this.#options, id, () => pruner.wakeup.notify());
    this.#keepers.set(id.database, { archiver, pruner });
    this.#loop(`archiving database ${id.database}`, (signal) => archiver.run(signal));
    this.#loop(`retention of database ${id.database}`, (signal) => pruner.run(signal));
    return { archiver, pruner };
  }

  /** Undefined wakes all. */
  wake(part: keyof Keeper, database: number | undefined): void {
    const woken = database === undefined ? this.#keepers.values() : [this.#keepers.get(database)];
    for (const keeper of woken) keeper?.[part].wakeup.notify();
  }

  databasesChanged(): void {
    this.#databasesChanged.notify();
  }

  async #followDatabases(signal: AbortSignal): Promise<void> {
    for (;;) {
      for (const { number, history } of await this.#options.catalog.databases.list()) {
        this.of({ database: number, history });
      }
      await this.#databasesChanged.wait(signal);
    }
  }
}
