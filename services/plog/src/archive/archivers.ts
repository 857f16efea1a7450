import type { LogId } from "@inverta/catalog";
import { type ServiceContext, Wakeup } from "@inverta/service";
import { Archiver, type ArchiverOptions } from "./archiver.ts";

/** One archiver for each database, each in a loop of its own, so that one's trouble stalls no other. */
export class Archivers {
  readonly #archivers = new Map<number, Archiver>();
  readonly #databasesChanged = new Wakeup();
  readonly #options: ArchiverOptions;
  readonly #loop: ServiceContext["loop"];

  constructor(options: ArchiverOptions, loop: ServiceContext["loop"]) {
    this.#options = options;
    this.#loop = loop;
    loop("database watch", (signal) => this.#followDatabases(signal));
  }

  of(id: LogId): Archiver {
    const running = this.#archivers.get(id.database);
    if (running) return running;
    const archiver = new Archiver(this.#options, id);
    this.#archivers.set(id.database, archiver);
    this.#loop(`archiving database ${id.database}`, (signal) => archiver.run(signal));
    return archiver;
  }

  /** Undefined wakes all. */
  wake(database: number | undefined): void {
    const woken = database === undefined ? this.#archivers.values() : [this.#archivers.get(database)];
    for (const archiver of woken) archiver?.wakeup.notify();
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
