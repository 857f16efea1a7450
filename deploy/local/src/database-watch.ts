import { setTimeout } from "node:timers/promises";
import { errorMessage, PlatformError } from "./platform-error.ts";

const retryDelayMs = 500;
const reservedRecheckMs = 2000;

export interface DatabaseObserver {
  /** Gets the number of every database that is to have a nucleus; calls never overlap. */
  onDatabases(numbers: number[]): Promise<void>;
  onNotice(text: string): void;
}

/**
 * Migrates the catalog, creates database 1 in an empty one, and reports the databases now and after each
 * change. Resolves after the first report, with the function that ends the watch.
 */
export async function watchDatabases(
  postgresUrl: string,
  observer: DatabaseObserver,
): Promise<() => Promise<void>> {
  // Loaded here, so that commands which only look for the platform start quickly.
  const { openCatalog } = await import("@inverta/catalog");
  const catalog = openCatalog(postgresUrl, { applicationName: "inverta-supervisor", connectionsMax: 1 });
  const closing = new AbortController();
  let reports = Promise.resolve();
  let isQueued = false;
  let recheck: NodeJS.Timeout | undefined;

  async function report(): Promise<void> {
    isQueued = false;
    for (let attempt = 0; !closing.signal.aborted; attempt++) {
      try {
        const databases = await catalog.databases.list();
        const served = databases.filter(({ reserved }) => !reserved).map(({ number }) => number);
        if (!closing.signal.aborted) await observer.onDatabases(served);
        // The reservation of a utility that has died runs out unannounced.
        clearTimeout(recheck);
        if (served.length < databases.length)
          recheck = globalThis.setTimeout(queueReport, reservedRecheckMs).unref();
        return;
      } catch (error) {
        if (attempt === 0 && !closing.signal.aborted)
          observer.onNotice(`cannot list the databases: ${rootCause(error)}`);
        await setTimeout(retryDelayMs, undefined, { signal: closing.signal }).catch(() => {});
      }
    }
  }

  function queueReport(): void {
    if (isQueued) return;
    isQueued = true;
    reports = reports.then(report);
  }

  try {
    await catalog.migrate();
    if ((await catalog.databases.list()).length === 0) await catalog.databases.create({ number: 1 });
    await catalog.watch("databases", queueReport);
  } catch (error) {
    await catalog.close();
    throw new PlatformError(`cannot set up the catalog in PostgreSQL: ${rootCause(error)}`);
  }
  queueReport();
  await reports;

  return async () => {
    closing.abort();
    await catalog.close();
    await reports;
  };
}

/** The outer error quotes the whole statement. */
function rootCause(error: unknown): string {
  return error instanceof Error && error.cause ? rootCause(error.cause) : errorMessage(error);
}
