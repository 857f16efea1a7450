import { isDeepStrictEqual } from "node:util";
import type { Catalog, PartitionedFile, RoutingChanges, RoutingState } from "@inverta/catalog";
import { OneAtATime, sleep, Wakeup } from "@inverta/service";
import { isTranslated } from "./translation.ts";

/** Notifications usually come first. This bounds the delay when one is lost. */
const RECHECK_MS = 5000;
/** Calls for unknown databases share look-ups, and so cause few. */
const LOOK_UP_GAP_MS = 100;

/** The catalog's routing, in memory. It goes on with what it has while PostgreSQL is away. */
export class Routes {
  readonly #catalog: Catalog;
  readonly #loads = new OneAtATime();
  #state: RoutingState = { databases: [], attached: [], files: [], generation: 0, rules: [], profiles: [] };
  #files = new Map<number, Map<number, PartitionedFile>>();
  #real = new Set<number>();
  #nextLoad: Promise<void> | undefined;
  #lookedMs = 0;
  #lookUp: Promise<unknown> | undefined;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  get state(): RoutingState {
    return this.#state;
  }

  /** It has a nucleus, here or attached. */
  isReal(database: number): boolean {
    return this.#real.has(database);
  }

  isKnown(database: number): boolean {
    return this.#real.has(database) || this.#files.has(database) || isTranslated(this.#state.rules, database);
  }

  /** The partitioned files of a virtual database. */
  filesOf(database: number): ReadonlyMap<number, PartitionedFile> | undefined {
    return this.#files.get(database);
  }

  /** For something that may be newer than the last notification. It never rejects. */
  lookAgain(): Promise<unknown> {
    this.#lookUp ??= sleep(Math.max(this.#lookedMs + LOOK_UP_GAP_MS - performance.now(), 0)).then(() => {
      this.#lookUp = undefined;
      this.#lookedMs = performance.now();
      return this.load().catch(() => {});
    });
    return this.#lookUp;
  }

  /** This gateway goes by the change once that has returned, and the others a moment later. */
  async change<Result>(
    work: (state: RoutingState, changes: RoutingChanges) => Promise<Result>,
  ): Promise<Result> {
    const result = await this.#catalog.routing.change(work);
    await this.load();
    return result;
  }

  /** Takes in all that was committed before this call. Calls that come during a load share the next. */
  load(): Promise<void> {
    this.#nextLoad ??= this.#loads.run(async () => {
      this.#nextLoad = undefined;
      const state = await this.#catalog.routing.read();
      const files = new Map<number, Map<number, PartitionedFile>>();
      for (const file of state.files) {
        // What is derived from a file, the rules or the profiles lasts as long as their object.
        const known = this.#files.get(file.database)?.get(file.file);
        const kept = known && isDeepStrictEqual(known, file) ? known : file;
        files.set(file.database, (files.get(file.database) ?? new Map()).set(file.file, kept));
      }
      const { rules, profiles } = this.#state;
      if (isDeepStrictEqual(rules, state.rules)) state.rules = rules;
      if (isDeepStrictEqual(profiles, state.profiles)) state.profiles = profiles;
      this.#state = state;
      this.#files = files;
      this.#real = new Set([...state.databases, ...state.attached.map(({ number }) => number)]);
    });
    return this.#nextLoad;
  }

  async follow(signal: AbortSignal): Promise<void> {
    const changed = new Wakeup();
    const notice = (): void => changed.notify();
    const stops = [
      await this.#catalog.watch("routing", notice),
      await this.#catalog.watch("databases", notice),
    ];
    try {
      for (;;) {
        await changed.wait(signal, RECHECK_MS);
        await this.load();
      }
    } finally {
      for (const stop of stops) void stop().catch(() => {});
    }
  }
}
