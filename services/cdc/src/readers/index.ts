import type { Catalog } from "@inverta/catalog";
import { NatsLink, type ServiceContext, SettingError, type SettingValues } from "@inverta/service";
import { settings as declared } from "../config.ts";
import { Admissions } from "./admissions.ts";
import { relayConsumerRequests } from "./consumer-relay.ts";

/** Lets tokens read change events from NATS. Undefined if the server is not set up for that. */
export function admitReaders(
  { settings, log, nats, gate, loop, onStop }: ServiceContext<SettingValues<typeof declared>>,
  catalog: Catalog,
): Admissions | undefined {
  const { natsSystemUrl: url, natsIssuerSeed: issuerSeed } = settings;
  if (!url && !issuerSeed) return undefined;
  if (!url || !issuerSeed)
    throw new SettingError(
      `set both ${declared.natsSystemUrl.env} and ${declared.natsIssuerSeed.env}, or neither`,
    );
  const system = new NatsLink({ url, name: "cdc-callout", log });
  onStop("NATS's system account", () => system.close());
  const admissions = new Admissions({ catalog, gate, system, issuerSeed, log });
  loop("NATS's auth callout", (signal) => admissions.answer(signal));
  loop("readers' connections", (signal) => admissions.watch(signal));
  loop("readers' consumers", (signal) => relayConsumerRequests(nats, signal));
  return admissions;
}
