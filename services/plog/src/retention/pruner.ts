import type { LogId } from "@inverta/catalog";
import { type Logger, sleep, Wakeup } from "@inverta/service";
import { collectReleasedObjects } from "@inverta/store";
import { firstPositionIn, folderOf } from "@inverta/store/recovery";
import { ensurePaired } from "../archive/pairing.ts";
import type { Archive } from "../archive/seal.ts";
import { Turns } from "../turns.ts";
import { expiryOf } from "./expiry.ts";

/** Every step of every reader wakes the pruner; this pause makes it look at many at once. */
const PAUSE_MS = 500;
/** PostgreSQL announces no snapshot's end, so objects that wait for one are tried again after this long. */
const SNAPSHOT_WAIT_MS = 5000;
/** Timers end at 24 days, and the clock may be set meanwhile. */
const WAIT_MS_MAX = 3_600_000;

/** Applies one database's retention policy to its archive and its released large objects. */
export class Pruner {
  readonly wakeup = new Wakeup();
  readonly #archive: Archive & { readonly log: Logger };
  readonly #id: LogId;
  readonly #turns = new Turns();

  constructor(archive: Archive & { readonly log: Logger }, id: LogId) {
    this.#archive = archive;
    this.#id = id;
  }

  get problem(): string {
    return this.#turns.problem;
  }

  async run(signal: AbortSignal): Promise<void> {
    for (;;) {
      const nextMs = await this.prune(signal);
      await sleep(PAUSE_MS, signal);
      const waitMs = Math.max(0, Math.min(nextMs - Date.now(), WAIT_MS_MAX));
      await this.wakeup.wait(signal, Number.isFinite(nextMs) ? waitMs : undefined);
    }
  }

  /** Returns when there will be more to do although nothing else happens, in milliseconds since 1970. */
  prune(signal: AbortSignal): Promise<number> {
    return this.#turns.take(async () => {
      const { catalog } = this.#archive;
      // The catalog goes first, so a crash leaves files to sweep, and never a listed segment without its file.
      const nextMs = await this.#dropExpired(signal);
      const dropped = await catalog.retention.dropped(this.#id);
      if (!dropped) return nextMs;
      if (dropped.sweptPosition < dropped.position) await this.#sweep(dropped.position, signal);
      // The positions of a history that has ended say nothing about the database's objects.
      if ((await catalog.databases.find(this.#id.database))?.history !== this.#id.history) return nextMs;
      const done = await collectReleasedObjects(catalog.sql, this.#id.database, dropped.position, signal);
      return done ? nextMs : Math.min(nextMs, Date.now() + SNAPSHOT_WAIT_MS);
    }, signal);
  }

  async #dropExpired(signal: AbortSignal): Promise<number> {
    const { catalog, storage, log } = this.#archive;
    const { database } = this.#id;
    for (;;) {
      signal.throwIfAborted();
      const expiry = await expiryOf(catalog, this.#id, await catalog.retention.policy(database));
      if (expiry.throughPosition === 0) return expiry.changesAtMs;
      await ensurePaired(catalog, storage);
      const reason =
        `it held the log of database ${database} beyond the retention cap, and was given up at ` +
        `${new Date().toISOString()}; the entries up to ${expiry.capPosition} are gone`;
      const { position, givenUp } = await catalog.retention.drop(this.#id, { ...expiry, reason });
      for (const reader of givenUp) {
        log.error(
          { database, position: reader.position },
          `gave up ${reader.kind} ${reader.name}: ${reason}`,
        );
      }
      if (position === undefined) return expiry.changesAtMs;
      log.info({ database, oldestPosition: position + 1 }, "dropped the oldest segments");
    }
  }

  /** Goes by names, so that it also finds the chunk files of a damaged segment or an interrupted sealing. */
  async #sweep(position: number, signal: AbortSignal): Promise<void> {
    const { catalog, storage } = this.#archive;
    await ensurePaired(catalog, storage);
    for await (const name of storage.list(folderOf(this.#id))) {
      signal.throwIfAborted();
      const first = firstPositionIn(name);
      if (first !== undefined && first <= position) await storage.remove(name);
    }
    await catalog.retention.markSwept(this.#id, position);
  }
}
