import { join } from "node:path";
import { archiveSettings } from "./archive-settings.ts";
import { watchDatabases } from "./database-watch.ts";
import { createHome, tokenFile } from "./home.ts";
import { lockHome } from "./home-lock.ts";
import { keptCallout } from "./nats-accounts.ts";
import { prepareNats } from "./nats-server.ts";
import { outsideServers } from "./outside-servers.ts";
import { PlatformError } from "./platform-error.ts";
import { platformHost, platformTls, tlsEnvironment } from "./platform-tls.ts";
import { type PortChoice, type PortPlan, planPorts } from "./port-plan.ts";
import { freePort, loopback } from "./ports.ts";
import { type EmbeddedServer, preparePostgres, type ServerOptions } from "./postgres-server.ts";
import { ProcessTable } from "./process-table.ts";
import { keptSecret } from "./secrets.ts";
import { type ServiceName, serviceLaunch } from "./service-launch.ts";
import { endOrphans } from "./stop-platform.ts";

export interface SupervisorOptions {
  home: string;
  ports: PortChoice;
  /** Ignores the settings that name outside servers, a host or certificates. */
  embeddedOnly?: boolean;
  /** Stops the platform, also while it starts. */
  signal?: AbortSignal;
  /** Gets a line whenever a process dies. */
  onNotice?(text: string): void;
}

const readyWaitMsMax = 120_000;

/** Runs a platform's servers and services as children of this process. */
export class Supervisor {
  readonly #home: string;
  readonly #table: ProcessTable;
  readonly #stopping = new AbortController();
  readonly #stopRequested = Promise.withResolvers<void>();
  readonly #started: Promise<void>;
  /** Resolves when everything has stopped and the home is free again. */
  readonly stopped: Promise<void>;
  #host = loopback;
  #commonSettings: NodeJS.ProcessEnv = {};
  #stopWatching: (() => Promise<void>) | undefined;

  /** Resolves when all is ready. If that fails or is cut short, nothing is left running. */
  static async start(options: SupervisorOptions): Promise<Supervisor> {
    options.signal?.throwIfAborted();
    createHome(options.home);
    const supervisor = new Supervisor(options, lockHome(options.home));
    try {
      await supervisor.#started;
    } catch (error) {
      await supervisor.stop();
      throw error;
    }
    return supervisor;
  }

  private constructor(
    { home, ports, embeddedOnly = false, signal, onNotice }: SupervisorOptions,
    unlock: () => void,
  ) {
    const requestStop = (): void => void this.stop();
    this.#home = home;
    this.#table = new ProcessTable(home, {
      onNotice: (text) => onNotice?.(text),
      onHomeRemoved: requestStop,
    });
    signal?.addEventListener("abort", requestStop);
    this.#started = this.#start(ports, embeddedOnly);
    this.stopped = this.#stopRequested.promise.then(() => this.#stop()).finally(unlock);
  }

  stop(): Promise<void> {
    this.#stopping.abort(new PlatformError("the platform was stopped while it was starting"));
    this.#stopRequested.resolve();
    return this.stopped;
  }

  async #start(choice: PortChoice, embeddedOnly: boolean): Promise<void> {
    await endOrphans(this.#home);
    const tls = embeddedOnly ? undefined : await platformTls();
    const host = embeddedOnly ? loopback : await platformHost(tls !== undefined);
    this.#host = host;
    const outside = embeddedOnly ? {} : await outsideServers();
    const ports = await planPorts(
      choice,
      (["postgres", "nats"] as const).filter((name) => outside[name]),
    );

    const archive = archiveSettings(this.#home, embeddedOnly ? {} : process.env);
    const syncAlways = archive.INVERTA_ARCHIVE?.toLowerCase() === "jetstream";
    const postgres =
      outside.postgres ??
      (await this.#startServer("postgres", { host: loopback, port: ports.postgres }, preparePostgres));
    const callout = outside.nats ? undefined : await keptCallout(this.#home);
    const nats =
      outside.nats ??
      (await this.#startServer("nats", { host, port: ports.nats }, (options) =>
        prepareNats({ ...options, host, syncAlways, callout, tls: tls?.server }),
      ));
    await this.#allReady();

    const token = keptSecret(tokenFile(this.#home));
    this.#commonSettings = {
      ...Object.fromEntries(Object.keys(tlsEnvironment()).map((name) => [name, tls?.settings[name]])),
      INVERTA_POSTGRES_URL: postgres,
      INVERTA_NATS_URL: nats,
      INVERTA_TOKEN: token,
      INVERTA_SECRET_KEY: process.env.INVERTA_SECRET_KEY || keptSecret(join(this.#home, "secrets", "key")),
    };
    this.#stopWatching = await watchDatabases(postgres, {
      onDatabases: (numbers) => this.#matchNuclei(numbers, ports),
      onNotice: (text) => this.#table.notice(text),
    });
    this.#startService("plog", ports.plog, archive);
    this.#startService("cdc", ports.cdc, {
      ...callout?.settingsFor(nats),
      INVERTA_PLOG_ADDRESS: this.#address(ports.plog),
      INVERTA_WORK_FOLDER: join(this.#home, "work", "cdc"),
    });
    this.#startService("postprocess", ports.postprocess, {
      INVERTA_CDC_ADDRESS: this.#address(ports.cdc),
      INVERTA_WORK_FOLDER: join(this.#home, "work", "postprocess"),
      INVERTA_OUTPUT_FOLDER: join(this.#home, "output"),
    });
    this.#startService("review", ports.review, { INVERTA_WORK_FOLDER: join(this.#home, "work", "review") });
    this.#startService("utilities", ports.utilities, {
      ...archive,
      INVERTA_PLOG_ADDRESS: this.#address(ports.plog),
      INVERTA_WORK_FOLDER: join(this.#home, "work", "utilities"),
    });
    // It has no authentication, so it stays on loopback whatever the platform's host.
    const adatcp = `${loopback}:${ports.adatcp}`;
    const callAddress = this.#address(ports.gatewayCalls);
    this.#startService(
      "gateway",
      ports.gateway,
      { INVERTA_ADATCP_LISTEN: adatcp, INVERTA_CALL_LISTEN: callAddress },
      { callAddress },
    );
    this.#startService("console", ports.console, {
      INVERTA_CALL_ADDRESS: this.#address(ports.grpc),
      INVERTA_NUCLEUS_ADDRESS: this.#address(ports.nucleus),
      INVERTA_PLOG_ADDRESS: this.#address(ports.plog),
      INVERTA_CDC_ADDRESS: this.#address(ports.cdc),
      INVERTA_POSTPROCESS_ADDRESS: this.#address(ports.postprocess),
      INVERTA_REVIEW_ADDRESS: this.#address(ports.review),
      INVERTA_UTILITIES_ADDRESS: this.#address(ports.utilities),
      INVERTA_GATEWAY_ADDRESS: this.#address(ports.gateway),
    });
    const console = `${tls ? "https" : "http"}://${this.#address(ports.console)}/#token=${encodeURIComponent(token)}`;
    this.#table.publish({ grpc: this.#address(ports.grpc), nats, postgres, adatcp, console }, tls?.client);
    await this.#allReady();
  }

  async #stop(): Promise<void> {
    await this.#started.catch(() => {});
    await this.#stopWatching?.();
    await this.#table.stopAll();
  }

  async #startServer(
    name: "postgres" | "nats",
    address: { host: string; port: number },
    prepare: (options: ServerOptions) => EmbeddedServer | Promise<EmbeddedServer>,
  ): Promise<string> {
    this.#stopping.signal.throwIfAborted();
    const password = keptSecret(join(this.#home, "secrets", `${name}-password`));
    const { url, launch } = await prepare({ folder: join(this.#home, name), port: address.port, password });
    this.#table.add({ name, address: `${address.host}:${address.port}` }, launch);
    return url;
  }

  #address(port: number): string {
    return `${this.#host}:${port}`;
  }

  #startService(
    name: ServiceName,
    port: number,
    settings: NodeJS.ProcessEnv,
    calls?: { db?: number; callAddress: string },
  ): void {
    const address = this.#address(port);
    this.#table.add({ name, address, ...calls }, () =>
      serviceLaunch(name, { ...this.#commonSettings, ...settings, INVERTA_LISTEN: address }),
    );
  }

  /** One nucleus per database. Only database 1 has fixed ports; clients find the others in the directory. */
  async #matchNuclei(databases: number[], ports: PortPlan): Promise<void> {
    const missing = new Set(databases);
    for (const entry of this.#table.entries) {
      const { db } = entry.record;
      if (db !== undefined && !missing.delete(db)) await this.#table.remove(entry);
    }
    for (const db of missing) {
      const port = db === 1 ? ports.nucleus : await freePort();
      const callAddress = this.#address(db === 1 ? ports.grpc : await freePort());
      const settings = { INVERTA_DATABASE: String(db), INVERTA_CALL_LISTEN: callAddress };
      this.#startService("nucleus", port, settings, { db, callAddress });
    }
  }

  async #allReady(): Promise<void> {
    const overdue = Promise.withResolvers<void>();
    const timer = setTimeout(() => {
      const late = this.#table.entries
        .filter(({ record }) => record.state !== "ready")
        .map(({ label }) => label);
      const logs = join(this.#home, "logs");
      overdue.reject(
        new PlatformError(`not ready after ${readyWaitMsMax / 1000} s: ${late.join(", ")}; see ${logs}`),
      );
    }, readyWaitMsMax);
    const ready = Promise.all(this.#table.entries.map((entry) => entry.firstReady));
    await Promise.race([ready, overdue.promise, this.#stopRequested.promise]).finally(() =>
      clearTimeout(timer),
    );
    this.#stopping.signal.throwIfAborted();
  }
}
