import { ConnectError } from "@connectrpc/connect";

/** The transport's words for a service that went away in the middle of a call tell a user nothing. */
export function explainBrokenCall(error: unknown): unknown {
  const broke =
    error instanceof ConnectError && /^http\/2 stream closed|ECONNRESET|EPIPE/.test(error.rawMessage);
  return broke
    ? new Error('the connection to cdc broke, so no file was written (see "inverta status")')
    : error;
}
