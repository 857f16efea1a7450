import { commonSettings, natsSettings, postgresSettings, setting } from "@inverta/service";

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  ...natsSettings,
  plogAddress: setting.address({
    env: "INVERTA_PLOG_ADDRESS",
    help: "Where the plog service listens.",
  }),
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
