import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { accountLines, type Callout, platformUser } from "./nats-accounts.ts";
import { natsBinary } from "./nats-binary.ts";
import type { PlatformTls } from "./platform-tls.ts";
import { loopback } from "./ports.ts";
import type { EmbeddedServer, ServerOptions } from "./postgres-server.ts";

/** Room for a change event with two of the largest images, as JSON. */
const largestEventBytes = 8 * 1024 * 1024;

export interface NatsOptions extends ServerOptions {
  host?: string;
  syncAlways?: boolean;
  /** Lets tokens in, by asking cdc. */
  callout?: Callout;
  tls?: PlatformTls["server"] | undefined;
}

export function prepareNats(
  { folder, port, password, host = loopback, syncAlways, callout, tls }: NatsOptions,
  payloadBytesMax = largestEventBytes,
): EmbeddedServer {
  const configuration = join(folder, "nats.conf");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const file = natsBinary(folder);
  const lines = [
    `listen: "${host}:${port}"`,
    ...(callout
      ? accountLines(password, callout)
      : [`authorization { user: "${platformUser}", password: "${password}", timeout: 10 }`]),
    `max_payload: ${payloadBytesMax}`,
    "logtime_utc: true",
  ];
  // By default JetStream acknowledges before it syncs, which will not do for the only copy of a log.
  if (syncAlways) lines.push("jetstream { sync_interval: always }");
  if (tls) {
    const files = { cert_file: tls.cert, key_file: tls.key, ca_file: tls.clientCa };
    lines.push(`tls: ${JSON.stringify({ ...files, verify: tls.clientCa !== undefined, timeout: 10 })}`);
  }
  writeFileSync(configuration, `${lines.join("\n")}\n`, { mode: 0o600 });
  return {
    url: `${tls ? "tls" : "nats"}://${platformUser}:${password}@${host}:${port}`,
    launch: () => ({
      name: "nats",
      file,
      args: ["--config", configuration, "--jetstream", "--store_dir", folder],
      env: {},
      stopSignal: "SIGTERM",
      readyLine: /\[INF\] Server is ready/,
    }),
  };
}
