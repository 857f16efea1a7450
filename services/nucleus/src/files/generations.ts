import type { Catalog } from "@inverta/catalog";
import { Wakeup } from "@inverta/service";
import { dropGeneration } from "@inverta/store";
import type { OpenFile } from "./open-file.ts";

/** PostgreSQL cannot say when another session's lock ends, so a generation still in use is tried again. */
const retryMs = 2000;

/** Hands out generations of tables, and drops those that no file uses once their readers have gone. */
export class Generations {
  readonly #catalog: Catalog;
  readonly #database: number;
  readonly #changed = new Wakeup();
  /** Generations that are not to be dropped, whatever the catalog says. */
  readonly #building = new Set<number>();
  readonly #replaced = new Set<OpenFile>();
  #reserving = 0;

  constructor(catalog: Catalog, database: number) {
    this.#catalog = catalog;
    this.#database = database;
  }

  async reserve(): Promise<number> {
    this.#reserving++;
    try {
      const generation = await this.#catalog.files.reserveGeneration(this.#database);
      this.#building.add(generation);
      return generation;
    } finally {
      this.#reserving--;
    }
  }

  /** The generation is now either a file's, in the catalog, or abandoned. */
  settle(generation: number): void {
    this.#building.delete(generation);
    this.#changed.notify();
  }

  /** Call it before the switch is logged, since the catalog may forget the old generation at any time after. */
  keepWhileRead(file: OpenFile): void {
    for (const old of this.#replaced)
      if (old.current !== old && old.activeCalls === 0) this.#replaced.delete(old);
    this.#replaced.add(file);
  }

  async collect(isOpen: (file: OpenFile) => boolean, signal: AbortSignal): Promise<void> {
    for (;;) {
      // What is protected before the query stays so, since the answer may predate its being settled.
      const building = new Set(this.#building);
      let finished = true;
      for (const generation of await this.#catalog.files.unusedGenerations(this.#database)) {
        for (const file of this.#replaced)
          if (!isOpen(file) && file.activeCalls === 0) this.#replaced.delete(file);
        if (building.has(generation) || this.#building.has(generation)) continue;
        const inUse =
          this.#reserving > 0 || [...this.#replaced].some((file) => file.generation === generation);
        if (inUse || !(await dropGeneration(this.#catalog, generation))) finished = false;
      }
      await this.#changed.wait(signal, finished ? undefined : retryMs);
    }
  }
}
