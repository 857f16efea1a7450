import type { IncomingMessage, ServerResponse } from "node:http";

/** With TLS these are HTTP/2's, which have the same methods. */
export type Request = IncomingMessage;
export type Response = ServerResponse;

/** Says which nucleus a call is for. */
export const DATABASE_HEADER = "inverta-database";

export function databaseIn(header: unknown): number {
  return Number(header) || 1;
}

export function answerText(response: Response, status: number, text: string): void {
  response.writeHead(status, { "content-type": "text/plain; charset=utf-8" });
  response.end(`${text}\n`);
}

/** Aborts once the response is done or the browser has left. */
export function signalOf(response: Response): AbortSignal {
  const closed = new AbortController();
  response.once("close", () => closed.abort());
  return closed.signal;
}
