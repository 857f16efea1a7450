import { commonSettings, hyperExitSettings, postgresSettings, setting } from "@inverta/service";

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  ...hyperExitSettings,
  runsMax: setting.integer({
    env: "INVERTA_UTILITY_RUNS_MAX",
    default: 16,
    min: 1,
    max: 256,
    help: "Loads and unloads at one time, each with a PostgreSQL connection. More are refused.",
  }),
  nucleusWaitMs: setting.integer({
    env: "INVERTA_NUCLEUS_WAIT_MS",
    default: 15_000,
    min: 0,
    max: 3_600_000,
    help: "How long a utility waits for a nucleus that is starting or restarting.",
  }),
  uploadIdleMs: setting.integer({
    env: "INVERTA_UPLOAD_IDLE_MS",
    default: 300_000,
    min: 100,
    max: 86_400_000,
    help: "A load whose input stalls for this long fails, so that the file accepts updates again.",
  }),
};
