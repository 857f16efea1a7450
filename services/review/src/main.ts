import { runService, sleep } from "@inverta/service";
import { settings } from "./config.ts";
import { DemandLink } from "./hub/demand-link.ts";
import { Hub } from "./hub/hub.ts";
import { receive } from "./intake.ts";
import { startKeeping } from "./keeping.ts";
import { addHubMetrics } from "./metrics.ts";
import { routes } from "./routes.ts";
import { TraceStore } from "./traces/trace-store.ts";

const TICK_MS = 1000;

await runService({
  name: "review",
  settings,
  async start(context) {
    const { settings, log, nats, signal, loop, onStop, serve, setReady, dependsOn } = context;
    const { reportBytesMax, reportsMax, timeZone } = settings;
    const hub = new Hub({ reportBytesMax, reportsMax, timeZone, log });
    addHubMetrics(hub);
    dependsOn("NATS", () => nats.ping());
    const link = new DemandLink(hub, nats);
    const traces = new TraceStore(settings.traceBytesMax);
    const keepingRoutes = await startKeeping(context, hub);
    await hub.autoStart();
    onStop("reports", () => hub.shutdown());
    // What is published before the subscriptions stand is lost, so "ready" waits for them.
    setReady(false);
    loop("intake", (signal) =>
      receive({ nats, hub, traces, log, onSubscribed: () => setReady(true) }, signal),
    );
    loop("demand", (signal) => link.renew(signal));
    loop("intervals", async (signal) => {
      while (!signal.aborted) {
        await hub.tick(Date.now());
        await sleep(TICK_MS - (Date.now() % TICK_MS), signal);
      }
    });
    await serve((router) => {
      routes({ hub, link, traces, signal })(router);
      keepingRoutes(router);
    });
  },
});
