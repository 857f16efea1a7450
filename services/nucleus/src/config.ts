import { databaseNumberMax } from "@inverta/catalog";
import { commonSettings, postgresSettings, type SettingValues, setting } from "@inverta/service";

const mebibyte = 1024 * 1024;

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  database: setting.integer({
    env: "INVERTA_DATABASE",
    default: 1,
    min: 1,
    max: databaseNumberMax,
    help: "The database to serve.",
  }),
  callListen: setting.listen({
    env: "INVERTA_CALL_LISTEN",
    default: "127.0.0.1:0",
    help: "Where the nucleus takes direct calls.",
  }),
  advertisedHost: setting.optional(
    setting.text({
      env: "INVERTA_ADVERTISED_HOST",
      help: "The host name that the directory gives out, if not the one listened on.",
    }),
  ),
  leaseMs: setting.integer({
    env: "INVERTA_LEASE_MS",
    default: 5000,
    min: 200,
    max: 600_000,
    help: "How long a nucleus may answer without reaching PostgreSQL, and so how long a successor waits.",
  }),
  cacheBytes: setting.integer({
    env: "INVERTA_CACHE_BYTES",
    default: 256 * mebibyte,
    min: 1,
    help: "The size of the cache of unchanged records.",
  }),
  flushDelayMs: setting.integer({
    env: "INVERTA_FLUSH_DELAY_MS",
    default: 250,
    max: 3_600_000,
    help: "How long the buffer flush gathers commits before it writes them to the tables.",
  }),
  unflushedBytesMax: setting.integer({
    env: "INVERTA_UNFLUSHED_BYTES_MAX",
    default: 32 * mebibyte,
    min: 1,
    help: "ET waits while the buffer flush is this far behind. It also bounds the work of a restart.",
  }),
  transactionBytesMax: setting.integer({
    env: "INVERTA_TRANSACTION_BYTES_MAX",
    default: 32 * mebibyte,
    min: 1,
    max: 32 * mebibyte,
    help: "A transaction whose images exceed this is backed out with response 9.",
  }),
  transactionSeconds: setting.integer({
    env: "INVERTA_TRANSACTION_SECONDS",
    default: 900,
    min: 1,
    max: 1_000_000,
    help: "How long a session may hold records (TT), unless its OP says otherwise.",
  }),
  inactivitySeconds: setting.integer({
    env: "INVERTA_INACTIVITY_SECONDS",
    default: 900,
    min: 1,
    max: 1_000_000,
    help: "How long a session may be silent (TNAA, TNAE, TNAX), unless its OP says otherwise.",
  }),
  openSecondsMax: setting.integer({
    env: "INVERTA_OPEN_SECONDS_MAX",
    default: 3600,
    min: 1,
    max: 1_000_000,
    help: "The most that OP may ask for as either limit (MXTT, MXTNA).",
  }),
  sessionsMax: setting.integer({
    env: "INVERTA_SESSIONS_MAX",
    default: 50_000,
    min: 1,
    help: "The size of the user queue (NU).",
  }),
  holdsPerSessionMax: setting.integer({
    env: "INVERTA_HOLDS_PER_SESSION_MAX",
    default: 100_000,
    min: 1,
    help: "Records that one session may hold (NISNHQ); past it, response 47.",
  }),
  holdsMax: setting.integer({
    env: "INVERTA_HOLDS_MAX",
    default: 1_000_000,
    min: 1,
    help: "The size of the hold queue (NH); past it, response 145.",
  }),
  commandIdsMax: setting.integer({
    env: "INVERTA_COMMAND_IDS_MAX",
    default: 1000,
    min: 1,
    help: "Read sequences and ISN lists that one session may keep (NQCID); past it, response 46.",
  }),
};

export type NucleusSettings = SettingValues<typeof settings>;
