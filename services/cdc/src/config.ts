import { commonSettings, natsSettings, postgresSettings, setting } from "@inverta/service";

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  ...natsSettings,
  plogAddress: setting.address({
    env: "INVERTA_PLOG_ADDRESS",
    help: "Where the plog service listens.",
  }),
  natsSystemUrl: setting.optional(
    setting.url({
      env: "INVERTA_NATS_SYSTEM_URL",
      schemes: ["nats", "tls"],
      help: "The NATS server, with the credentials of its system account. With it, cdc lets tokens read change events.",
    }),
  ),
  natsIssuerSeed: setting.optional({
    env: "INVERTA_NATS_ISSUER_SEED",
    secret: true,
    help: "The seed of the key that the server's auth callout names as its issuer.",
    type: "an account's seed, which starts with SA",
    parse: (text: string) => (/^SA[A-Z2-7]{56}$/.test(text) ? text : undefined),
  }),
  secretKey: setting.optional(
    setting.text({
      env: "INVERTA_SECRET_KEY",
      secret: true,
      help: "A long random secret under which SQL targets' passwords are encrypted. Without one, INVERTA_TOKEN serves.",
    }),
  ),
  chunkRecordsMax: setting.integer({
    env: "INVERTA_CHUNK_RECORDS_MAX",
    default: 1000,
    min: 1,
    max: 10_000,
    help: "The records in one chunk of an initial state, which also ends at 1 MiB. Changes wait while one is sent.",
  }),
  workFolder: setting.text({
    env: "INVERTA_WORK_FOLDER",
    help: "The folder for the sort's spill files.",
  }),
  sortMemoryBytes: setting.integer({
    env: "INVERTA_SORT_MEMORY_BYTES",
    default: 32 * 1024 * 1024,
    min: 1024,
    max: 1024 * 1024 * 1024,
    help: "The changes that one extract sorts in memory. More go through a spill file.",
  }),
  extractsMax: setting.integer({
    env: "INVERTA_EXTRACTS_MAX",
    default: 16,
    min: 1,
    max: 256,
    help: "ADACDC extracts and ADASEL selections at one time. More are refused.",
  }),
};
