import { isDeepStrictEqual } from "node:util";
import type { Catalog, Listener } from "@inverta/catalog";
import {
  Budget,
  formatAddress,
  isLoopback,
  listenFailure,
  messageOf,
  metrics,
  OneAtATime,
  type ServiceContext,
  SettingError,
  settlesWithin,
  Wakeup,
} from "@inverta/service";
import { settings as declared, type GatewaySettings } from "../config.ts";
import { listenerTls } from "./listener-tls.ts";
import { Port, type PortSurroundings } from "./port.ts";

/** Notifications usually come first. This retries a port that could not be opened. */
const RECHECK_MS = 10_000;

export interface ListenerStatus {
  listener: Listener;
  fromSettings: boolean;
  connections: number;
  problem: string;
}

/** Keeps the open ports in step with the catalog. They stay as they are while PostgreSQL is away. */
export class Listeners {
  readonly #settings: GatewaySettings;
  readonly #catalog: Catalog;
  readonly #surroundings: PortSurroundings;
  readonly #changes = new OneAtATime();
  readonly #added = new Map<number, Port>();
  #failed: { listener: Listener; problem: string }[] = [];
  #own: Port | undefined;
  #isClosed = false;

  constructor(
    { settings, log, tls }: ServiceContext<GatewaySettings>,
    catalog: Catalog,
    newUser: PortSurroundings["newUser"],
  ) {
    const { connectionsMax, frameMs, bytesMax } = settings;
    this.#settings = settings;
    this.#catalog = catalog;
    this.#surroundings = {
      tls: listenerTls(settings, tls),
      connectionsMax,
      frameMs,
      budget: new Budget(bytesMax),
      log,
      newUser,
    };
    metrics.gauge({ name: "inverta_adatcp_connections", help: "Open ADATCP connections." }, () =>
      this.statuses().reduce((sum, { connections }) => sum + connections, 0),
    );
  }

  /** Returns the address of the listener in the settings, or "" without one. */
  async start(): Promise<string> {
    const { adatcpListen: address, adatcpRole: role, allowPlaintextOnNetwork } = this.#settings;
    const { env } = declared.adatcpListen;
    if (address && !isLoopback(address.host) && !allowPlaintextOnNetwork) {
      throw new SettingError(
        `${env} is ${formatAddress(address)}, where anyone could act as ${role}, without TLS. Set ${declared.allowPlaintextOnNetwork.env}=true to accept that`,
      );
    }
    this.#own =
      address &&
      (await Port.open({ ...address, database: 1, role, tls: false }, this.#surroundings).catch(
        (error: unknown) => Promise.reject(listenFailure(env, address, error)),
      ));
    await this.#match();
    return this.#own ? formatAddress(this.#own.listener) : "";
  }

  async follow(signal: AbortSignal): Promise<void> {
    const changed = new Wakeup();
    const unwatch = await this.#catalog.watch("listeners", () => changed.notify());
    try {
      for (;;) {
        await changed.wait(signal, RECHECK_MS);
        await this.#match();
      }
    } finally {
      await settlesWithin(1000, unwatch());
    }
  }

  statuses(): ListenerStatus[] {
    const open = [...(this.#own ? [this.#own] : []), ...this.#added.values()].map((port) => ({
      listener: port.listener,
      fromSettings: port === this.#own,
      connections: port.connections,
      problem: "",
    }));
    const failed = this.#failed.map((failure) => ({ ...failure, fromSettings: false, connections: 0 }));
    return [...open, ...failed].sort((a, b) => a.listener.port - b.listener.port);
  }

  /** It is stored only once it is open here. Undefined if another gateway has stored that port meanwhile. */
  add(listener: Listener): Promise<Listener | undefined> {
    return this.#changes.run(async () => {
      const port = await Port.open(listener, this.#surroundings).catch((error: unknown) =>
        Promise.reject(new PortError(problemOf(error))),
      );
      try {
        if (await this.#catalog.listeners.add(port.listener)) this.#added.set(port.listener.port, port);
      } finally {
        if (!this.#added.has(port.listener.port)) await port.close();
      }
      return this.#added.get(port.listener.port)?.listener;
    });
  }

  async remove(port: number): Promise<boolean> {
    const isRemoved = await this.#catalog.listeners.remove(port);
    await this.#match();
    return isRemoved;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([this.#own, ...this.#added.values()].map((port) => port?.close()));
  }

  #match(): Promise<void> {
    return this.#changes.run(async () => {
      const wanted = await this.#catalog.listeners.list();
      if (this.#isClosed) return;
      for (const [number, port] of this.#added) {
        if (wanted.some((listener) => isDeepStrictEqual(listener, port.listener))) continue;
        this.#added.delete(number);
        await port.close();
      }
      const failed = [];
      for (const listener of wanted.filter(({ port }) => !this.#added.has(port))) {
        try {
          this.#added.set(listener.port, await Port.open(listener, this.#surroundings));
        } catch (error) {
          const problem = problemOf(error);
          if (!this.#failed.some((earlier) => earlier.listener.port === listener.port))
            this.#surroundings.log.error(`cannot listen on ${formatAddress(listener)}: ${problem}`);
          failed.push({ listener, problem });
        }
      }
      this.#failed = failed;
    });
  }
}

export class PortError extends Error {}

function problemOf(error: unknown): string {
  return messageOf(error).includes("EADDRINUSE") ? "the port is already in use" : messageOf(error);
}
