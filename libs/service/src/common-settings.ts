import { type Address, formatAddress, isLoopback } from "./address.ts";
import { type Setting, SettingError, type SettingValues, setting } from "./settings.ts";
import { telemetrySettings } from "./telemetry-settings.ts";
import { type TlsSettings, tlsSettings } from "./tls/tls-settings.ts";

const natsUrl = setting.url({
  env: "INVERTA_NATS_URL",
  schemes: ["nats", "tls"],
  help: "The NATS server, with its credentials: nats://user:password@host:port.",
});

const token: Setting<string> = {
  env: "INVERTA_TOKEN",
  secret: true,
  help: "The platform's own token, which has every right, and which services use among themselves.",
  // Anything else cannot travel in an HTTP header unchanged.
  type: "printable ASCII without blanks",
  parse: (text) => (/^[!-~]+$/.test(text) ? text : undefined),
};

/** What every service reads. Spread it into the service's own settings. */
export const commonSettings = {
  token,
  anonymousRole: setting.optional(
    setting.text({
      env: "INVERTA_ANONYMOUS_ROLE",
      help: "The role of callers without a token. Without one, they are refused.",
    }),
  ),
  listen: setting.listen({
    env: "INVERTA_LISTEN",
    default: "127.0.0.1:0",
    help: "Where the service answers gRPC and HTTP. Port 0 picks a free port.",
  }),
  allowPlaintextOnNetwork: setting.boolean({
    env: "INVERTA_ALLOW_PLAINTEXT_ON_NETWORK",
    default: false,
    help: "Allows listening beyond loopback without TLS, so that tokens and all data travel unencrypted.",
  }),
  ...tlsSettings,
  natsReplicas: setting.integer({
    env: "INVERTA_NATS_REPLICAS",
    default: 1,
    min: 1,
    max: 5,
    help: "On how many nodes of a NATS cluster each new stream is kept.",
  }),
  leaseMs: setting.integer({
    env: "INVERTA_LEASE_MS",
    default: 5000,
    min: 200,
    max: 600_000,
    help: "How long a standby waits for an active replica that PostgreSQL does not hear from. A nucleus answers for no longer without it.",
  }),
  natsUrl: setting.optional(natsUrl),
  logLevel: setting.choice({
    env: "INVERTA_LOG_LEVEL",
    choices: ["trace", "debug", "info", "warn", "error", "fatal", "silent"],
    default: "info",
    help: "The least severe level that is logged.",
  }),
  stopTimeoutMs: setting.integer({
    env: "INVERTA_STOP_TIMEOUT_MS",
    default: 10_000,
    min: 1,
    max: 3_600_000,
    help: "How long a service may take to finish its work when told to stop.",
  }),
  ...telemetrySettings,
};

export type CommonSettings = SettingValues<typeof commonSettings>;

/** For a service that uses PostgreSQL. */
export const postgresSettings = {
  postgresUrl: setting.url({
    env: "INVERTA_POSTGRES_URL",
    schemes: ["postgres", "postgresql"],
    help: "The PostgreSQL database, with its credentials: postgres://user:password@host:port/database.",
  }),
};

/** For a service that is of no use without NATS. Spread it after `commonSettings`. */
export const natsSettings = { natsUrl };

/** Refuses a listener that other machines could reach, unless it has TLS or plaintext was asked for. */
export function checkListener(
  env: string,
  address: Address,
  settings: Pick<CommonSettings, "allowPlaintextOnNetwork"> & TlsSettings,
): void {
  if (settings.tlsCertificate || settings.allowPlaintextOnNetwork || isLoopback(address.host)) return;
  throw new SettingError(
    `${env} is ${formatAddress(address)}, which is not a loopback address, and the listener has no TLS. ` +
      `Set ${tlsSettings.tlsCertificate.env}, or ${commonSettings.allowPlaintextOnNetwork.env}=true to accept that`,
  );
}
