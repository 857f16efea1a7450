import { callServerSettings } from "@inverta/call-server";
import { databaseNumberMax } from "@inverta/catalog";
import {
  commonSettings,
  hyperExitSettings,
  postgresSettings,
  type Setting,
  type SettingValues,
  setting,
} from "@inverta/service";

const mebibyte = 1024 * 1024;

function inactivityLimit(env: string, user: string, parameter: string): Setting<number> {
  const help = `How long ${user} may be silent (${parameter}), unless OP says otherwise.`;
  return setting.integer({ env, help, default: 900, min: 1, max: 1_000_000 });
}

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  ...hyperExitSettings,
  database: setting.integer({
    env: "INVERTA_DATABASE",
    default: 1,
    min: 1,
    max: databaseNumberMax,
    help: "The database to serve.",
  }),
  ...callServerSettings,
  commandLogging: setting.boolean({
    env: "INVERTA_COMMAND_LOGGING",
    default: true,
    help: "Whether the nucleus sends its command log and statistics to Review (LOGGING).",
  }),
  appendTimeoutMs: setting.integer({
    env: "INVERTA_APPEND_TIMEOUT_MS",
    default: 20_000,
    min: 100,
    max: 3_600_000,
    help: "An append to the log that takes longer is given up, and made again if the log lacks it. ET goes on waiting.",
  }),
  cacheBytes: setting.integer({
    env: "INVERTA_CACHE_BYTES",
    default: 256 * mebibyte,
    min: 1,
    max: 16_000 * mebibyte,
    help: "The size of the cache of unchanged records.",
  }),
  valueIndexBytes: setting.integer({
    env: "INVERTA_VALUE_INDEX_BYTES",
    default: 128 * mebibyte,
    help: "Memory for the values of unique descriptors that are in use, at 11 to 22 bytes each. One that does not fit is looked up in PostgreSQL.",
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
  accessInactivitySeconds: inactivityLimit(
    "INVERTA_ACCESS_INACTIVITY_SECONDS",
    "an access-only user",
    "TNAA",
  ),
  inactivitySeconds: inactivityLimit("INVERTA_INACTIVITY_SECONDS", "an ET user", "TNAE"),
  exclusiveInactivitySeconds: inactivityLimit(
    "INVERTA_EXCLUSIVE_INACTIVITY_SECONDS",
    "an exclusive user",
    "TNAX",
  ),
  searchMsMax: setting.integer({
    env: "INVERTA_SEARCH_MS_MAX",
    default: 300_000,
    min: 1,
    max: 1_000_000_000,
    help: "How long a search or sort may take (TLSCMD); past it, response 7.",
  }),
  nonDescriptorSearch: setting.boolean({
    env: "INVERTA_NON_DESCRIPTOR_SEARCH",
    default: true,
    help: "Whether searches may name fields that are not descriptors (NONDES); if not, response 68.",
  }),
  openRequired: setting.boolean({
    env: "INVERTA_OPEN_REQUIRED",
    default: false,
    help: "Whether a session must begin with OP (OPENRQ); if so, other calls get response 9.",
  }),
  readOnly: setting.boolean({
    env: "INVERTA_READ_ONLY",
    default: false,
    help: "Whether the database refuses updates (READONLY), with response 22.",
  }),
  utilitiesOnly: setting.boolean({
    env: "INVERTA_UTILITIES_ONLY",
    default: false,
    help: "Whether the database serves only utilities (UTIONLY); users get response 148.",
  }),
  fileCodePage: setting.integer({
    env: "INVERTA_FILE_CODE_PAGE",
    default: 0,
    max: 65_535,
    help: "The code page of new files that name none (FACODE). 0 means the edition's.",
  }),
  holdEventsMax: setting.integer({
    env: "INVERTA_HOLD_EVENTS_MAX",
    default: 1000,
    max: 10_000,
    help: "How many responses 145 the event log keeps (INFOBUFFERSIZE).",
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
  searchBytesMax: setting.integer({
    env: "INVERTA_SEARCH_BYTES_MAX",
    default: 1024 * mebibyte,
    min: 1,
    help: "Memory for all searches and sorts that run at once; past it, response 1.",
  }),
  commandIdBytesMax: setting.integer({
    env: "INVERTA_COMMAND_ID_BYTES_MAX",
    default: 1024 * mebibyte,
    min: 1,
    help: "Memory for all sessions' ISN lists, read sequences and formats; past it, response 46.",
  }),
  openTransactionBytesMax: setting.integer({
    env: "INVERTA_OPEN_TRANSACTION_BYTES_MAX",
    default: 512 * mebibyte,
    min: 1,
    help: "Memory for the changes of all open transactions. One that needs more is backed out with response 9.",
  }),
};

export type NucleusSettings = SettingValues<typeof settings>;
