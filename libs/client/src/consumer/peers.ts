import { type NatsAccess, serverUrlsOf } from "@inverta/events";
import type { ConsumerOptions } from "../api/consumer.ts";
import { localPlatform, localPlatformAt } from "../transport/local-platform.ts";
import { type Peer, peerAt } from "../transport/peer.ts";

export function cdcPeer(options: ConsumerOptions): Peer {
  const { cdc, home, token, tls } = options;
  if (cdc) return peerAt(cdc.address, { token: cdc.token ?? token, tls }, localPlatformAt(cdc.address, home));
  const local = localPlatform(home);
  const found = local.services.find(({ name }) => name === "cdc");
  if (!found) throw new Error("the local platform has not started cdc");
  return peerAt(found.address, options, local);
}

export function natsAccess(options: ConsumerOptions): NatsAccess & { url: string } {
  const { natsUrl, home } = options;
  if (natsUrl !== undefined) {
    const { host, username } = new URL(serverUrlsOf(natsUrl)[0] ?? "");
    const { token, tls } = peerAt(host, options, localPlatformAt(host, home));
    return { url: natsUrl, tls, token: (!username && token) || undefined };
  }
  const local = localPlatform(home);
  const { token, tls } = peerAt("", options, local);
  // The platform's own token goes with the platform's own NATS user, which works while cdc is down.
  return { url: local.endpoints.nats, tls, token: token === local.token() ? undefined : token };
}
