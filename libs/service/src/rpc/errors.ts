import { Code, ConnectError } from "@connectrpc/connect";
import { fullDiskMessage, isDiskFull } from "../full-disk.ts";
import type { Logger } from "../log.ts";

/** From the socket, from the PostgreSQL driver, and SQLSTATEs for a server that is going, coming or full. */
const CONNECTION_LOST =
  /^(ECONN(REFUSED|RESET)|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN|CONNECTION_(CLOSED|ENDED|DESTROYED)|CONNECT_TIMEOUT|08(?!P01)\w{3}|57P0[123]|53300)$/;
const CAUSE_DEPTH_MAX = 5;

/** Whether PostgreSQL was out of reach. Looks through causes, since the query builder wraps its errors. */
export function isConnectionLost(error: unknown): boolean {
  let cause = error;
  for (let depth = 0; cause instanceof Error && depth < CAUSE_DEPTH_MAX; depth++) {
    if ("code" in cause && CONNECTION_LOST.test(String(cause.code))) return true;
    cause = cause.cause;
  }
  return false;
}

/** A failed write does not name its file. Other errors pass unchanged. */
export function explainFullDisk(error: unknown, folder: string): unknown {
  if (!isDiskFull(error)) return error;
  return new ConnectError(fullDiskMessage(folder), Code.ResourceExhausted, undefined, undefined, error);
}

/** What the caller is told about a failure. The details of an unexpected one go to the log alone. */
export function toConnectError(error: unknown, log: Logger, method: string): ConnectError {
  if (error instanceof ConnectError) {
    if (isDiskFull(error.cause)) log.error({ err: error.cause, method }, error.rawMessage);
    // An error from a call to a peer holds that peer's response headers, which must not be sent on.
    const relayed = error.metadata.has("grpc-status") || error.metadata.has("content-type");
    return relayed ? new ConnectError(error.rawMessage, error.code) : error;
  }
  if (error instanceof Error && error.name === "InputError") {
    return new ConnectError(error.message, Code.InvalidArgument);
  }
  if (error instanceof Error && error.name === "PositionGoneError") {
    return new ConnectError(error.message, Code.OutOfRange);
  }
  if (error instanceof Error && error.name === "NewerImageError") {
    return new ConnectError(error.message, Code.FailedPrecondition);
  }
  if (isDiskFull(error))
    return toConnectError(explainFullDisk(error, "a folder of the service"), log, method);
  if (isConnectionLost(error)) {
    log.warn({ err: error, method }, "a call failed because PostgreSQL is out of reach");
    return new ConnectError("PostgreSQL is out of reach; try again", Code.Unavailable);
  }
  log.error({ err: error, method }, "a call failed");
  return new ConnectError("internal error; the service's log has the cause", Code.Internal);
}
