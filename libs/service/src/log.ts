import { type DestinationStream, destination, type Logger, pino, stdTimeFunctions } from "pino";
import { activeTraceparent, parseTraceparent } from "./tracing/trace-context.ts";

export type { Logger };

const REDACTED = "[redacted]";
const SECRET_KEYS = ["password", "token", "authorization", "cipherCode"];
/** Replacing a shorter secret wherever it occurs would garble ordinary words. */
const SECRET_LENGTH_MIN = 9;
const CAUSE_DEPTH_MAX = 5;

/** The query builder appends a failed query's parameters, which may be record contents, to its message. */
function withoutParameters(message: string): string {
  return message.replace(/\nparams: .*$/s, "");
}

/** An error's message on one line. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const message = error.message || ("code" in error ? String(error.code) : error.name);
  return withoutParameters(message).replace(/\s*\n\s*/g, " ");
}

/** Keeps only the properties known to be harmless: a PostgreSQL error's `detail` quotes row values. */
function describeError(error: unknown, depth = 0): object {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    type: error.name,
    message: messageOf(error),
    code: "code" in error ? error.code : undefined,
    stack: error.stack?.replace(error.message, () => withoutParameters(error.message)),
    cause: error.cause && depth < CAUSE_DEPTH_MAX ? describeError(error.cause, depth + 1) : undefined,
  };
}

/** Removes the given secrets and the credentials of any URL from text, plain or JSON. */
export function redact(text: string, secrets: readonly string[]): string {
  let redacted = text.replace(/(:\/\/)[^\s/"\\]+@/g, `$1${REDACTED}@`);
  for (const secret of secrets) {
    if (secret.length < SECRET_LENGTH_MIN) continue;
    redacted = redacted
      .replaceAll(JSON.stringify(secret).slice(1, -1), REDACTED)
      .replaceAll(secret, REDACTED);
  }
  return redacted;
}

/** JSON lines on standard error. Log a failure as `log.error({ err }, "what failed")`. */
export function createLogger(
  options: { service: string; level: string; secrets?: readonly string[] },
  stream: DestinationStream = destination({ fd: 2, sync: true }),
): Logger {
  return pino(
    {
      level: options.level,
      base: { service: options.service, pid: process.pid },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError, error: describeError },
      redact: { paths: SECRET_KEYS.flatMap((key) => [key, `*.${key}`]), censor: REDACTED },
      mixin() {
        const context = parseTraceparent(activeTraceparent());
        return { traceId: context?.traceId, spanId: context?.spanId };
      },
      hooks: {
        streamWrite: (line) => redact(line, options.secrets ?? []),
        // Given no message, pino would use the error's own, parameters included.
        logMethod(parameters, write) {
          const [first, message]: unknown[] = parameters;
          const error = first instanceof Object && "err" in first ? first.err : first;
          if (message === undefined && error instanceof Error) write.call(this, first, messageOf(error));
          else write.apply(this, parameters);
        },
      },
    },
    stream,
  );
}
