import { commonSettings, natsSettings, setting } from "@inverta/service";

const MEBIBYTE = 1024 * 1024;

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
  traceBytesMax: setting.integer({
    env: "INVERTA_TRACE_BYTES_MAX",
    default: 64 * MEBIBYTE,
    min: 1024,
    help: "The memory for recent traces. The oldest make room for new ones.",
  }),
};
