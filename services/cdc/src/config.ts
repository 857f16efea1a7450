import { commonSettings, natsSettings, postgresSettings, setting } from "@inverta/service";

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  ...natsSettings,
  plogAddress: setting.address({
    env: "INVERTA_PLOG_ADDRESS",
    help: "Where the plog service listens.",
  }),
};
