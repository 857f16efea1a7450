import type { ConnectionOptions, TlsOptions } from "@nats-io/transport-node";
import { serverUrlsOf } from "./server-urls.ts";
import { processTls } from "./tls/process-tls.ts";
import type { ClientTls } from "./tls/tls-settings.ts";

/** The NATS client ignores credentials in a URL, so they are moved to its options. A lone name is a token. */
export function natsOptionsOf(natsUrl: string, tls: ClientTls | undefined = processTls()): ConnectionOptions {
  const urls = serverUrlsOf(natsUrl).map((url) => new URL(url));
  const { protocol, host, hostname, username, password } = urls[0] as URL;
  const options: ConnectionOptions = { servers: urls.length > 1 ? urls.map((url) => url.host) : host };
  // Without `host`, a certificate for an IP address would be checked against "localhost".
  const checked = urls.length > 1 ? {} : { host: hostname.replace(/^\[|\]$/g, "") };
  if (protocol === "tls:") options.tls = { ...tls, ...checked } as TlsOptions;
  if (password) return { ...options, user: decodeURIComponent(username), pass: decodeURIComponent(password) };
  return username ? { ...options, token: decodeURIComponent(username) } : options;
}

export { serverUrlsOf };
