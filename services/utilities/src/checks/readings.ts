import { Code, ConnectError } from "@connectrpc/connect";
import { type Catalog, openCatalog } from "@inverta/catalog";
import type { Nuclei } from "../nuclei.ts";
import type { Parts } from "../parts.ts";
import { findDatabase } from "./choose-files.ts";

const readingsMax = 4;

/** Reports and dumps are no jobs, but each keeps a snapshot. So they have their own connections, and a limit. */
export class Readings {
  readonly catalog: Catalog;
  readonly #nuclei: Nuclei;
  readonly #active = new Set<AbortSignal>();

  constructor({ service, settings, nuclei }: Parts) {
    this.#nuclei = nuclei;
    this.catalog = openCatalog(settings.postgresUrl, {
      applicationName: "inverta-utilities",
      connectionsMax: readingsMax + 1,
    });
    service.onStop("PostgreSQL for reports", () => this.catalog.close());
  }

  /**
   * Takes a place until the call ends, which aborts its signal, and has the tables brought up to date. Where no
   * nucleus is active they stay as they were left: that is when a DBA needs to look.
   */
  async begin(database: number, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.#active.size >= readingsMax) {
      const message = `${readingsMax} reports or dumps are running, which is the limit; try again later`;
      throw new ConnectError(message, Code.ResourceExhausted);
    }
    this.#active.add(signal);
    signal.addEventListener("abort", () => this.#active.delete(signal));
    if ((await findDatabase(this.catalog, database)).nucleus)
      await this.#nuclei.ask(database, signal, (nucleus) => nucleus.flushBuffers({}, { signal }));
  }
}
