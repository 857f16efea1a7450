// Lets a command record spans. It is slow to load, so commands import it when they meet a sampled trace.
import { createLogger } from "../log.ts";
import { settlesWithin } from "../loop.ts";
import { NatsLink } from "../nats-link.ts";
import { readSettings } from "../settings.ts";
import { telemetrySettings } from "../telemetry-settings.ts";
import { startTracing } from "./provider.ts";

export { messagingAttributes } from "./attributes.ts";
export { endSpan, startSpan } from "./spans.ts";

const CONNECT_MS_MAX = 2000;

/** Spans go where a service's do. The function it returns sends the remaining ones and stops. */
export async function startCommandTracing(natsUrl: string): Promise<() => Promise<void>> {
  const name = "cli";
  const settings = readSettings(telemetrySettings);
  const log = createLogger({ service: name, level: "silent" });
  const nats = new NatsLink({ url: natsUrl, name, log });
  const stop = await startTracing({ name, settings, nats, log });
  return async () => {
    await settlesWithin(CONNECT_MS_MAX, nats.connection());
    await stop();
    await nats.close();
  };
}
