import { createHash } from "node:crypto";
import { natsOptionsOf } from "@inverta/service/nats-options";
import {
  AuthorizationError,
  connect,
  type NatsConnection,
  PermissionViolationError,
} from "@nats-io/transport-node";

const RETRY_MS = 200;
/** NATS words a callout that timed out, by default after two seconds, just as it words a refusal. */
const VERDICT_MS_MAX = 1500;

export interface NatsAccess {
  /** An Inverta token, in place of the URL's credentials. */
  token?: string | undefined;
  tls?: Parameters<typeof natsOptionsOf>[1];
}

/** Replies and deliveries come to an inbox, so each token has one that no other may subscribe to. */
export function inboxOf(token: string): string {
  return `_INBOX_${createHash("sha256").update(token).digest("hex").slice(0, 16)}`;
}

export async function connectNats(url: string, { token, tls }: NatsAccess = {}): Promise<NatsConnection> {
  const own =
    token === undefined ? {} : { user: "token", pass: token, token: undefined, inboxPrefix: inboxOf(token) };
  const startedMs = performance.now();
  return connect({
    ...natsOptionsOf(url, tls),
    ...own,
    maxReconnectAttempts: -1,
    reconnectTimeWait: RETRY_MS,
  }).catch((error: unknown) => {
    const isUnanswered =
      token !== undefined &&
      error instanceof AuthorizationError &&
      performance.now() - startedMs > VERDICT_MS_MAX;
    throw isUnanswered ? new Error("cdc is not there to check the token") : error;
  });
}

export function isNatsRefusal(error: unknown): error is Error {
  if (error instanceof AuthorizationError || error instanceof PermissionViolationError) return true;
  return error instanceof Error && isNatsRefusal(error.cause);
}

export function describeNatsRefusal(error: Error): string {
  return error instanceof AuthorizationError
    ? "NATS refuses the credentials: they are unknown, revoked or expired, or cdc is not there to check a token"
    : "the token may not read all files of that subscription, or there is no such subscription";
}
