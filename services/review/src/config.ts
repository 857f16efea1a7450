import { timeZone } from "@inverta/encoding";
import { commonSettings, natsSettings, setting } from "@inverta/service";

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
