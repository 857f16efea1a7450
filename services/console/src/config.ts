import { commonSettings, natsSettings, type Setting, type SettingValues, setting } from "@inverta/service";

function addressOf(service: string): Setting<string> {
  return setting.address({
    env: `INVERTA_${service.toUpperCase()}_ADDRESS`,
    help: `Where the ${service} service listens.`,
  });
}

export const settings = {
  ...commonSettings,
  ...natsSettings,
  hosts: setting.optional(
    setting.text({
      env: "INVERTA_CONSOLE_HOSTS",
      help: "The names under which browsers reach the console, with commas between. Loopback and the host in INVERTA_LISTEN need no entry.",
    }),
  ),
  calls: setting.address({ env: "INVERTA_CALL_ADDRESS", help: "Where database 1 takes direct calls." }),
  nucleus: setting.address({
    env: "INVERTA_NUCLEUS_ADDRESS",
    help: "Where the nucleus of database 1 listens. Its directory leads to the others.",
  }),
  plog: addressOf("plog"),
  cdc: addressOf("cdc"),
  postprocess: addressOf("postprocess"),
  review: addressOf("review"),
  utilities: addressOf("utilities"),
  gateway: addressOf("gateway"),
};

export type ConsoleSettings = SettingValues<typeof settings>;
