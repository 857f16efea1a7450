import type { ConnectionOptions } from "@nats-io/transport-node";

/** The NATS client ignores credentials in a URL, so they are moved to its options. A lone name is a token. */
export function natsOptionsOf(natsUrl: string): ConnectionOptions {
  const { protocol, host, username, password } = new URL(natsUrl);
  const options: ConnectionOptions = { servers: host };
  if (protocol === "tls:") options.tls = {};
  if (password) return { ...options, user: decodeURIComponent(username), pass: decodeURIComponent(password) };
  return username ? { ...options, token: decodeURIComponent(username) } : options;
}
