import { timeZone } from "@inverta/encoding";
import { commonSettings, natsSettings, postgresSettings, setting } from "@inverta/service";

const MEBIBYTE = 1024 * 1024;

function parseTimeZone(name: string): string | undefined {
  try {
    return timeZone(name).name;
  } catch {
    return undefined;
  }
}

export const settings = {
  ...commonSettings,
  ...natsSettings,
  postgresUrl: setting.optional({
    ...postgresSettings.postgresUrl,
    help: "The PostgreSQL database. Without it, reports end with the service and there is no history.",
  }),
  workFolder: setting.optional(
    setting.text({
      env: "INVERTA_WORK_FOLDER",
      help: "The folder for the log files and print files of reports.",
    }),
  ),
  exitModule: setting.optional(
    setting.text({
      env: "INVERTA_REVIEW_EXIT_MODULE",
      help: "The absolute path of the module whose exports reports can name as exits.",
    }),
  ),
  historyDays: setting.integer({
    env: "INVERTA_HISTORY_DAYS",
    default: 90,
    min: 1,
    max: 36_500,
    help: "How long the history of reports is kept.",
  }),
  snapshotMinutes: setting.integer({
    env: "INVERTA_SNAPSHOT_MINUTES",
    default: 60,
    max: 10_080,
    help: "The interval between snapshots of files and pools. With 0 there are only those asked for.",
  }),
  snapshotDays: setting.integer({
    env: "INVERTA_SNAPSHOT_DAYS",
    default: 400,
    min: 1,
    max: 36_500,
    help: "How long snapshots are kept.",
  }),
  reportBytesMax: setting.integer({
    env: "INVERTA_REPORT_BYTES_MAX",
    default: 16 * MEBIBYTE,
    min: 1024,
    max: 32 * MEBIBYTE,
    help: "The memory for one report's rows of one database. A full report adds no rows, and says so.",
  }),
  reportsMax: setting.integer({
    env: "INVERTA_REPORTS_MAX",
    default: 64,
    min: 8,
    help: "How many reports can be started at once.",
  }),
  timeZone: {
    env: "INVERTA_REVIEW_TIME_ZONE",
    default: "UTC",
    type: "a time zone, such as Europe/Berlin",
    parse: parseTimeZone,
    help: "The zone of the date and time fields of reports.",
  },
  traceBytesMax: setting.integer({
    env: "INVERTA_TRACE_BYTES_MAX",
    default: 64 * MEBIBYTE,
    min: 1024,
    help: "The memory for recent traces. The oldest make room for new ones.",
  }),
};
