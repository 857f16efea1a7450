import { setting } from "@inverta/service";

export const recoverySettings = {
  plogAddress: setting.optional(
    setting.address({
      env: "INVERTA_PLOG_ADDRESS",
      help: "Where the plog service listens. Regenerate, backout and incremental saves need it.",
    }),
  ),
  saveFolder: setting.optional(
    setting.text({
      env: "INVERTA_SAVE_FOLDER",
      help: "Where scheduled saves are kept. Choose a disk apart from PostgreSQL's.",
    }),
  ),
};
