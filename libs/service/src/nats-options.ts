import type { ConnectionOptions, TlsOptions } from "@nats-io/transport-node";
import { processTls } from "./tls/process-tls.ts";
import type { ClientTls } from "./tls/tls-settings.ts";

/** The NATS client ignores credentials in a URL, so they are moved to its options. A lone name is a token. */
export function natsOptionsOf(natsUrl: string, tls: ClientTls | undefined = processTls()): ConnectionOptions {
  const { protocol, host, hostname, username, password } = new URL(natsUrl);
  const options: ConnectionOptions = { servers: host };
  // Without `host`, a certificate for an IP address would be checked against "localhost".
  if (protocol === "tls:") options.tls = { ...tls, host: hostname.replace(/^\[|\]$/g, "") } as TlsOptions;
  if (password) return { ...options, user: decodeURIComponent(username), pass: decodeURIComponent(password) };
  return username ? { ...options, token: decodeURIComponent(username) } : options;
}
