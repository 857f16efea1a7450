import { writeSync } from "node:fs";
import { flushCompileCache } from "node:module";
import type { Gate } from "./access/gate.ts";
import { startGate } from "./access/start-gate.ts";
import { type CommonSettings, checkListener, commonSettings } from "./common-settings.ts";
import type { Flag } from "./flag.ts";
import { Lifecycle } from "./lifecycle.ts";
import { createLogger, type Logger, messageOf, redact } from "./log.ts";
import { supervise } from "./loop.ts";
import { startMetricExport } from "./metrics/otlp-export.ts";
import { addProcessMetrics } from "./metrics/process-metrics.ts";
import { metrics } from "./metrics/registry.ts";
import { NatsLink } from "./nats-link.ts";
import { setOwnService } from "./rpc/connect-to.ts";
import { listenFailure } from "./rpc/listener.ts";
import type { HttpHandler } from "./rpc/pages.ts";
import { type Routes, startServer } from "./rpc/server.ts";
import { readSettings, SettingError, type Settings, type SettingValues, secretsOf } from "./settings.ts";
import { setProcessTls } from "./tls/process-tls.ts";
import { loadTls, type ServerTls } from "./tls/tls-settings.ts";
import { startTracing } from "./tracing/provider.ts";

/** Its functions may be taken apart from it. */
export interface ServiceContext<Values = CommonSettings> {
  readonly settings: Values;
  readonly log: Logger;
  /** Aborts when the service begins to stop. Every loop and wait should take it. */
  readonly signal: AbortSignal;
  readonly nats: NatsLink;
  /** For a listener of the service's own, which must check its callers as `serve` does. */
  readonly gate: Gate;
  readonly tls: ServerTls | undefined;
  /** What health checks report. Change it through `setReady`. */
  readonly readiness: Flag;
  /**
   * Puts the routes on the service's listener, once, and returns its `host:port`. `others` gets the requests for any
   * other path, which the gate has not seen.
   */
  serve(routes: Routes, others?: HttpHandler): Promise<string>;
  /** Runs `work` in the background, again after each failure. Stopping waits for it to end. */
  loop(name: string, work: (signal: AbortSignal) => Promise<void>): void;
  /** Hooks run after the signal has aborted, one at a time, last registered first. */
  onStop(name: string, stop: () => unknown): void;
  /** `details`, such as further addresses, are kept and go to the parent process with every state. */
  setReady(ready: boolean, details?: Readonly<Record<string, string | number>>): void;
  /** Keeps the service unready whenever `check`, which runs every two seconds, fails or hangs. */
  dependsOn(name: string, check: () => Promise<unknown>): void;
  /** Stops the service with exit code 1, for a failure that it cannot work past. */
  fail(error: unknown): void;
}

interface Service<Declared extends Settings> {
  /** The service's folder name, as logs and traces show it. */
  readonly name: string;
  /** Includes `commonSettings`. */
  readonly settings: Declared & Record<keyof CommonSettings, unknown>;
  /** Its calls are its users', so the audit trail must have them even under the platform's token. */
  readonly actsForUsers?: boolean;
  start(context: ServiceContext<SettingValues<Declared>>): Promise<void> | void;
}

/**
 * Runs a service as this process, from reading its settings to its exit.
 *
 *     // config.ts
 *     export const settings = { ...commonSettings, ...postgresSettings, limit: setting.integer({ … }) };
 *
 *     // main.ts
 *     await runService({
 *       name: "plog",
 *       settings,
 *       async start({ settings, onStop, loop, serve }) {
 *         const pool = openPool(settings.postgresUrl);
 *         onStop("PostgreSQL", () => pool.end());
 *         loop("archiver", (signal) => archive(pool, signal));
 *         await serve(routes({ pool }));
 *       },
 *     });
 *
 * The service is ready when `start` returns, unless it has called `setReady`. It stops on SIGTERM, on
 * SIGINT and when its parent's IPC channel closes. Exit codes: 0 stopped, 1 failed, 2 bad setting.
 */
export async function runService<Declared extends Settings>(service: Service<Declared>): Promise<never> {
  const { name } = service;
  const { settings, common, tls } = readOrExit(service);
  setProcessTls(tls?.client);
  if (!service.actsForUsers) setOwnService(name);
  const secrets = secretsOf(service.settings, settings);
  const log = createLogger({ service: name, level: common.logLevel, secrets });
  const lifecycle = new Lifecycle(log);
  const { signal, readiness } = lifecycle;

  const outcome = Promise.withResolvers<number>();
  const fail = (error: unknown): void => {
    // Work that was abandoned because the service is stopping has not failed.
    if (
      signal.aborted &&
      (error === signal.reason || (error instanceof Error && error.name === "AbortError"))
    ) {
      return;
    }
    log.fatal({ err: error }, "stopping after a failure");
    process.exitCode = 1;
    outcome.resolve(1);
  };
  process.on("uncaughtException", fail);
  for (const event of ["SIGTERM", "SIGINT", "disconnect"]) process.on(event, () => outcome.resolve(0));
  // The parent may have gone while this process was still loading.
  if (process.send && !process.connected) outcome.resolve(0);

  const nats = new NatsLink({ url: common.natsUrl, name, log, replicas: common.natsReplicas });
  const stopTracing = await startTracing({ name, settings: common, nats, log });

  const stopMetricExport = await startMetricExport({ name, settings: common, log, signal });
  addProcessMetrics(metrics);
  addReadinessMetrics(lifecycle);

  const gate = await startGate(name, common, { log, lifecycle });
  // It opens before the start, so that a service that waits for PostgreSQL is seen to be live.
  const { listen: address } = common;
  const listening = startServer({ address, gate, tls: tls?.server, readiness, log, signal }).catch(
    (error: unknown) => Promise.reject(listenFailure(commonSettings.listen.env, address, error)),
  );

  let serving = false;
  const context: ServiceContext<SettingValues<Declared>> = {
    settings,
    log,
    signal,
    nats,
    gate,
    tls: tls?.server,
    readiness,
    fail,
    onStop: (hookName, stop) => lifecycle.onStop(hookName, stop),
    setReady: (ready, details) => lifecycle.setReady(ready, details),
    dependsOn: (serverName, check) => lifecycle.dependsOn(serverName, check),
    loop(loopName, work) {
      const running = supervise({ name: loopName, log, signal }, work);
      lifecycle.onStop(loopName, () => running);
    },
    async serve(routes, others) {
      if (serving) throw new Error("a service has only one listener");
      serving = true;
      const server = await listening;
      server.mount(routes, others);
      lifecycle.onStop("listener", () => server.close());
      lifecycle.listening(server.address);
      return server.address;
    },
  };

  const starting = (async (): Promise<void> => {
    await listening;
    await service.start(context);
    if (!serving) await context.serve(() => {});
    lifecycle.started();
    // Node would write it only at a clean exit, and a restart after a crash should be quick too.
    flushCompileCache();
  })();
  starting.catch((error: unknown) => {
    if (signal.aborted) return;
    log.debug({ err: error }, "the start failed");
    printFailure(name, redact(messageOf(error), secrets));
    outcome.resolve(error instanceof SettingError ? 2 : 1);
  });

  const exitCode = await outcome.promise;
  const stoppedCleanly = await lifecycle.stop(starting, common.stopTimeoutMs);
  await Promise.all([stopTracing(), stopMetricExport()]);
  await nats.close();
  process.exit(exitCode || (stoppedCleanly ? process.exitCode : 1));
}

function addReadinessMetrics({ readiness, dependencies }: Lifecycle): void {
  metrics.gauge({ name: "inverta_ready", help: "1 while the service can do its work." }, () =>
    Number(readiness.value),
  );
  metrics.gauge(
    {
      name: "inverta_dependency_up",
      help: "1 while a server that the service needs answers.",
      labels: ["dependency"],
    },
    (report) => {
      for (const [dependency, answers] of dependencies) report(answers ? 1 : 0, dependency);
    },
  );
}

function readOrExit<Declared extends Settings>(
  service: Service<Declared>,
): { settings: SettingValues<Declared>; common: CommonSettings; tls: ReturnType<typeof loadTls> } {
  try {
    const settings = readSettings<Declared>(service.settings);
    // A service may have replaced a common setting, for instance to give it another default.
    const common = settings as unknown as CommonSettings;
    checkListener(commonSettings.listen.env, common.listen, common);
    return { settings, common, tls: loadTls(common) };
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    printFailure(service.name, error.message);
    process.exit(2);
  }
}

/** A failed start is read by a person, so it is a plain line instead of JSON. */
function printFailure(name: string, message: string): void {
  writeSync(process.stderr.fd, `${name}: ${message}\n`);
}
