import type { Catalog, GatewayAddresses } from "@inverta/catalog";
import { type ServiceContext, settlesWithin, sleep } from "@inverta/service";

const LISTED_MS = 6000;
const RENEW_MS = 2000;

/** Keeps this gateway in the directory, by which clients find one and gateways each other. */
export async function announce(
  { loop, onStop }: ServiceContext,
  { gateways }: Catalog,
  addresses: GatewayAddresses,
): Promise<void> {
  await gateways.announce(addresses, LISTED_MS);
  onStop("directory", () => settlesWithin(1000, gateways.withdraw(addresses)));
  loop("directory", async (signal) => {
    for (;;) {
      await sleep(RENEW_MS, signal);
      await gateways.announce(addresses, LISTED_MS);
    }
  });
}
