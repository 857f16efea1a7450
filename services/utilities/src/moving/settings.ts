import { setting } from "@inverta/service";

export const movingSettings = {
  uploadIdleMs: setting.integer({
    env: "INVERTA_UPLOAD_IDLE_MS",
    default: 300_000,
    min: 100,
    max: 86_400_000,
    help: "A load whose input stalls for this long fails, so that the file accepts updates again.",
  }),
  workFolder: setting.optional(
    setting.text({
      env: "INVERTA_WORK_FOLDER",
      help: "Where an import keeps the export while it runs. Without it, the system's temporary folder.",
    }),
  ),
};
