import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { processTls } from "../tls/process-tls.ts";

/** One of the pages that a service shows without a token. */
export async function readPage(
  address: string,
  path: "/readyz" | "/metrics",
  timeoutMs = 10_000,
): Promise<{ status: number | undefined; text: string }> {
  const tls = processTls();
  const { get } = tls ? await import("node:https") : await import("node:http");
  const options = { ...tls, agent: false, signal: AbortSignal.timeout(timeoutMs) };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    get(`${tls ? "https" : "http"}://${address}${path}`, options, resolve).on("error", reject);
  });
  return { status: response.statusCode, text: await text(response) };
}
