import { commonSettings, hyperExitSettings, postgresSettings, setting } from "@inverta/service";
import { movingSettings } from "./moving/settings.ts";
import { recoverySettings } from "./recovery/settings.ts";

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  ...hyperExitSettings,
  runsMax: setting.integer({
    env: "INVERTA_UTILITY_RUNS_MAX",
    default: 16,
    min: 1,
    max: 256,
    help: "Jobs at one time, each with up to two PostgreSQL connections. More are refused.",
  }),
  nucleusWaitMs: setting.integer({
    env: "INVERTA_NUCLEUS_WAIT_MS",
    default: 15_000,
    min: 0,
    max: 3_600_000,
    help: "How long a utility waits for a nucleus that is starting or restarting.",
  }),
  ...movingSettings,
  ...recoverySettings,
};
