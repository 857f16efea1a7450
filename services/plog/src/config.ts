import { commonSettings, postgresSettings, setting } from "@inverta/service";

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  archiveFolder: setting.text({
    env: "INVERTA_ARCHIVE_FOLDER",
    help: "The folder that holds the log's archive segments.",
  }),
  segmentBytes: setting.integer({
    env: "INVERTA_SEGMENT_BYTES",
    default: 4 * 1024 * 1024,
    min: 1024,
    max: 64 * 1024 * 1024,
    help: "A segment is sealed once it holds this much log, before compression.",
  }),
  segmentAgeMs: setting.integer({
    env: "INVERTA_SEGMENT_AGE_MS",
    default: 30_000,
    min: 1,
    max: 3_600_000,
    help: "A segment is sealed once its first entry is this old.",
  }),
};
