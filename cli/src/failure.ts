import { getSystemErrorMessage, inspect } from "node:util";
import { CommanderError } from "commander";

/** Wrong usage that the option parser cannot see, such as two options that exclude each other. Exit status 2. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

const unavailableCode = 14;

/** Tells the user what went wrong, without a stack trace, and returns the exit status. */
export function reportFailure(error: unknown): number {
  // Commander has already printed its message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  process.stderr.write(`inverta: ${process.env.INVERTA_DEBUG ? inspect(error) : describeFailure(error)}\n`);
  return error instanceof UsageError ? 2 : 1;
}

export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // A ConnectError, known by its shape so that the RPC library need not load.
  if ("rawMessage" in error && "code" in error) {
    const message = String(error.rawMessage) || error.message;
    return error.code === unavailableCode ? `${message} (see "inverta status")` : message;
  }
  const { errno, path } = error as NodeJS.ErrnoException;
  if (errno !== undefined && errno < 0 && path !== undefined)
    return `${path}: ${getSystemErrorMessage(errno)}`;
  if (error instanceof AggregateError && !error.message) return error.errors.map(describeFailure).join("; ");
  return error.message || error.name;
}

/** For failed queries, whose outer error quotes the whole statement. */
export function rootCause(error: unknown): unknown {
  return error instanceof Error && error.cause ? rootCause(error.cause) : error;
}
