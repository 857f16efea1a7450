import { runService } from "@inverta/service";
import { settings } from "./config.ts";
import { receive } from "./intake.ts";
import { Hub } from "./reports/hub.ts";
import { suppliedReports } from "./reports/supplied-reports.ts";
import { routes } from "./routes.ts";
import { TraceStore } from "./traces/trace-store.ts";

await runService({
  name: "review",
  settings,
  async start({ settings, log, nats, loop, serve, setReady }) {
    const hub = new Hub(suppliedReports, settings.reportBytesMax);
    const traces = new TraceStore(settings.traceBytesMax);
    // What is published before the subscriptions stand is lost, so "ready" waits for them.
    setReady(false);
    loop("intake", (signal) =>
      receive({ nats, hub, traces, log, onSubscribed: () => setReady(true) }, signal),
    );
    await serve(routes({ hub, traces }));
  },
});
