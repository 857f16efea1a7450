import { callServerSettings } from "@inverta/call-server";
import { commonSettings, postgresSettings, type SettingValues, setting } from "@inverta/service";

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  ...callServerSettings,
  peerHost: setting.optional(
    setting.text({
      env: "INVERTA_GATEWAY_PEER_HOST",
      help: "The host by which other gateways reach this one, if INVERTA_ADVERTISED_HOST stands for them all.",
    }),
  ),
  sessionsMax: setting.integer({
    env: "INVERTA_GATEWAY_SESSIONS_MAX",
    default: 50_000,
    min: 1,
    help: "Sessions over gRPC. Beyond it, response 72.",
  }),
  listBytesMax: setting.integer({
    env: "INVERTA_GATEWAY_LIST_BYTES_MAX",
    default: 256 * 1024 * 1024,
    min: 1024 * 1024,
    help: "Memory for the ISN lists, sorts, read sequences and formats of partitioned files.",
  }),
  globalHoldWaitMs: setting.integer({
    env: "INVERTA_GLOBAL_HOLD_WAIT_MS",
    default: 10_000,
    min: 10,
    max: 86_400_000,
    help: "How long a user may wait for a record while it holds others in another database. Then it counts as a deadlock, and gets response 9.",
  }),
  preparedMs: setting.integer({
    env: "INVERTA_PREPARED_MS",
    default: 10_000,
    min: 100,
    max: 1_800_000,
    help: "How long a transaction may stay prepared before any gateway finishes it, though its own is still connected.",
  }),
  adatcpListen: setting.optional(
    setting.listen({
      env: "INVERTA_ADATCP_LISTEN",
      help: "Where plain ADATCP is taken for database 1, besides the listeners that are added.",
    }),
  ),
  adatcpRole: setting.text({
    env: "INVERTA_ADATCP_ROLE",
    default: "writer",
    help: "The role of whoever connects there. With a name that no role has, every call is refused.",
  }),
  adatcpCertificate: setting.optional(
    setting.text({
      env: "INVERTA_ADATCP_CERTIFICATE",
      help: "A PEM file with the certificate of listeners that have TLS, in place of INVERTA_TLS_CERTIFICATE.",
    }),
  ),
  adatcpKey: setting.optional(
    setting.text({ env: "INVERTA_ADATCP_KEY", help: "A PEM file with that certificate's private key." }),
  ),
  adatcpClientCa: setting.optional(
    setting.text({
      env: "INVERTA_ADATCP_CLIENT_CA",
      help: "A PEM file with the authorities that issue ADATCP clients' certificates, in place of INVERTA_TLS_CLIENT_CA.",
    }),
  ),
  connectionsMax: setting.integer({
    env: "INVERTA_ADATCP_CONNECTIONS_MAX",
    default: 20_000,
    min: 1,
    max: 1_000_000,
    help: "Connections to one ADATCP port. Further ones are closed at once.",
  }),
  frameMs: setting.integer({
    env: "INVERTA_ADATCP_FRAME_MS",
    default: 30_000,
    min: 100,
    max: 3_600_000,
    help: "How long a frame may take to arrive, or a reply to be read, before the connection is closed.",
  }),
  bytesMax: setting.integer({
    env: "INVERTA_ADATCP_BYTES_MAX",
    default: 256 * 1024 * 1024,
    min: 1024 * 1024,
    help: "The memory of all frames of over 4 KiB, from their arrival to their reply. Beyond it, response 255.",
  }),
};

export type GatewaySettings = SettingValues<typeof settings>;
