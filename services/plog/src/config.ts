import { commonSettings, postgresSettings, type Setting, setting } from "@inverta/service";

const archiveBucket: Setting<string> = {
  env: "INVERTA_ARCHIVE_BUCKET",
  default: "inverta-archive",
  help: "The archive's bucket in the object store, created if it is absent.",
  type: "up to 64 letters, digits, hyphens and underscores",
  parse: (text) => (/^[\w-]{1,64}$/.test(text) ? text : undefined),
};

export const settings = {
  ...commonSettings,
  ...postgresSettings,
  archive: setting.choice({
    env: "INVERTA_ARCHIVE",
    choices: ["folder", "jetstream"],
    default: "folder",
    help: "Where the log's archive is kept: in a folder, or in the JetStream object store.",
  }),
  archiveFolder: setting.optional(
    setting.text({
      env: "INVERTA_ARCHIVE_FOLDER",
      help: "The archive's folder, required if it is kept in one.",
    }),
  ),
  archiveBucket,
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
    // Leaves time for the sealing itself within the minute that is promised.
    max: 50_000,
    help: "A segment is sealed once its first entry is this old.",
  }),
};
