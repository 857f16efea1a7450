import type { Catalog } from "@inverta/catalog";
import { retry, type ServiceContext, Wakeup } from "@inverta/service";

/** The start may be ordered through a standby, which cannot wake this process. */
const recheckMs = 2000;

/** A database that an operator has ended stays so, however often its process is started. */
export class EndedState {
  readonly #catalog: Catalog;
  readonly #database: number;
  readonly #started = new Wakeup();

  constructor(catalog: Catalog, database: number) {
    this.#catalog = catalog;
    this.#database = database;
  }

  async isEnded(): Promise<boolean> {
    return (await this.#catalog.operations.read(this.#database, "ended")).size > 0;
  }

  async waitForStart({ log, signal, setReady }: ServiceContext): Promise<void> {
    const isEnded = (): Promise<boolean> =>
      retry({ name: "reading the catalog", log, signal }, () => this.isEnded());
    if (!(await isEnded())) return;
    log.info('an operator has ended the database; "inverta nucleus start" starts it');
    setReady(false, { ended: 1 });
    do await this.#started.wait(signal, recheckMs);
    while (await isEnded());
    setReady(false, { ended: 0 });
  }

  /** Returns whether it was ended. */
  async start(): Promise<boolean> {
    const wasEnded = await this.isEnded();
    await this.#catalog.operations.write(this.#database, "ended", new Map([["", undefined]]));
    this.#started.notify();
    return wasEnded;
  }
}
