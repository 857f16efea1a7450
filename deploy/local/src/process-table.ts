import { join } from "node:path";
import type { Launch } from "./child.ts";
import { LogFile } from "./log-file.ts";
import { errorCode, errorMessage } from "./platform-error.ts";
import { type Endpoints, removeState, type ServiceDescription, writeState } from "./platform-state.ts";
import type { TlsFiles } from "./platform-tls.ts";
import { identify } from "./process-identity.ts";
import { Supervised } from "./supervised.ts";

/** Each stage stops before those that it depends on, so work in flight can finish. */
const stopStages = [
  ["console", "gateway", "postprocess", "utilities"],
  ["nucleus"],
  ["cdc", "review"],
  ["plog"],
];

export interface TableObserver {
  onNotice(text: string): void;
  onHomeRemoved(): void;
}

/** A platform's processes, mirrored in the home's state file. */
export class ProcessTable {
  readonly #home: string;
  readonly #observer: TableObserver;
  readonly #log: LogFile;
  readonly #supervisor = identify(process.pid);
  readonly #entries = new Set<Supervised>();
  #endpoints: Endpoints | undefined;
  #tls: TlsFiles | undefined;

  constructor(home: string, observer: TableObserver) {
    this.#home = home;
    this.#observer = observer;
    this.#log = new LogFile(join(home, "logs", "supervisor.log"));
  }

  get entries(): Supervised[] {
    return [...this.#entries];
  }

  add(service: ServiceDescription, launch: () => Launch): void {
    this.#entries.add(
      new Supervised(service, launch, {
        logFolder: join(this.#home, "logs"),
        onChange: () => this.#save(),
        onNotice: (text) => this.notice(text),
      }),
    );
    this.#save();
  }

  async remove(entry: Supervised): Promise<void> {
    await entry.stop();
    this.#entries.delete(entry);
    this.#save();
  }

  publish(endpoints: Endpoints, tls: TlsFiles | undefined): void {
    this.#tls = tls;
    this.#endpoints = endpoints;
    this.#save();
  }

  notice(text: string): void {
    this.#log.write(`${new Date().toISOString()} ${text}`);
    this.#observer.onNotice(text);
  }

  async stopAll(): Promise<void> {
    for (const names of stopStages) {
      const stage = this.entries.filter(({ record }) => names.includes(record.name));
      await Promise.all(stage.map((entry) => entry.stop()));
    }
    await Promise.all(this.entries.map((entry) => this.remove(entry)));
    removeState(this.#home);
  }

  #save(): void {
    const services = this.entries.map(({ record }) => record);
    try {
      writeState(this.#home, {
        supervisor: this.#supervisor,
        endpoints: this.#endpoints,
        tls: this.#tls,
        services,
      });
    } catch (error) {
      if (errorCode(error) === "ENOENT") this.#observer.onHomeRemoved();
      else this.notice(`cannot record the platform's state: ${errorMessage(error)}`);
    }
  }
}
