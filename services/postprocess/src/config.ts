import { commonSettings, natsSettings, postgresSettings, setting } from "@inverta/service";

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  ...natsSettings,
  cdcAddress: setting.address({
    env: "INVERTA_CDC_ADDRESS",
    help: "Where the cdc service listens.",
  }),
  workFolder: setting.text({
    env: "INVERTA_WORK_FOLDER",
    help: "The folder for the sort's spill files.",
  }),
  outputFolder: setting.text({
    env: "INVERTA_OUTPUT_FOLDER",
    help: "The folder for the files of jobs, with a folder for each profile and run.",
  }),
  sortMemoryBytes: setting.integer({
    env: "INVERTA_SORT_MEMORY_BYTES",
    default: 32 * 1024 * 1024,
    min: 1024,
    max: 1024 * 1024 * 1024,
    help: "The changes that one run sorts in memory. More go through a spill file.",
  }),
  runsMax: setting.integer({
    env: "INVERTA_POSTPROCESS_RUNS_MAX",
    default: 16,
    min: 1,
    max: 256,
    help: "Runs at one time. More are refused, or if scheduled wait.",
  }),
};
