const logLevels = ["trace", "debug", "info", "warn", "error", "fatal"] as const;
export type LogLevel = (typeof logLevels)[number];

export interface LogLine {
  readonly timeMs: number;
  readonly level: LogLevel;
  readonly message: string;
  /** What else a service's line holds, such as `traceId` and `err`. */
  readonly fields: Readonly<Record<string, unknown>>;
}

const postgresLine = /^(\d{4}-\d\d-\d\d) ([\d:.]+) UTC \[\d+\] (\w+): +(.*)$/s;
const natsLine = /^\[\d+\] (\d{4}\/\d\d\/\d\d) ([\d:.]+) \[(\w+)\] (.*)$/s;
const stampedLine = /^(\d{4}-\d\d-\d\d)T([\d:.]+)Z ()(.*)$/s;

/** PostgreSQL's FATAL ends one connection only. */
const serverLevels = new Map<string, LogLevel>(
  Object.entries({
    TRC: "trace",
    DBG: "debug",
    DEBUG: "debug",
    WRN: "warn",
    WARNING: "warn",
    ERR: "error",
    ERROR: "error",
    FATAL: "error",
    FTL: "fatal",
    PANIC: "fatal",
  } as const),
);

/** Gives a time to a line that states none, such as the last words of a process that crashes. */
export function stamped(line: string): string {
  const hasTime = line.startsWith('{"level":') || postgresLine.test(line) || natsLine.test(line);
  return hasTime ? line : `${new Date().toISOString()} ${line}`;
}

/**
 * Reads a line of a service, PostgreSQL, NATS or the supervisor. Plain text is the supervisor's notice or a
 * process's last words, so it counts as an error. If it states no time, it takes that of the line before.
 */
export function parseLogLine(text: string, previousTimeMs: number): LogLine {
  const plain: LogLine = { timeMs: previousTimeMs, level: "error", message: text, fields: {} };
  if (text.startsWith("{")) return parseJsonLine(text) ?? plain;
  const [, day, time, severity, message = ""] =
    postgresLine.exec(text) ?? natsLine.exec(text) ?? stampedLine.exec(text) ?? [];
  const timeMs = Date.parse(`${day?.replaceAll("/", "-")}T${time}Z`);
  if (Number.isNaN(timeMs)) return plain;
  return { timeMs, level: severity ? (serverLevels.get(severity) ?? "info") : "error", message, fields: {} };
}

function parseJsonLine(text: string): LogLine | undefined {
  try {
    const { time, level, msg = "", service: _, ...fields } = JSON.parse(text);
    const timeMs = Date.parse(time);
    if (Number.isNaN(timeMs) || !logLevels.includes(level)) return undefined;
    return { timeMs, level, message: String(msg), fields };
  } catch {
    return undefined;
  }
}
