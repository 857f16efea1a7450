import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import type { ServiceName } from "@inverta/local";

export const serviceNames: ServiceName[] = ["nucleus", "plog", "cdc", "postprocess", "review", "utilities"];

const answerMsMax = 10_000;

/** One of the pages that a service shows without a token. */
export async function readPage(
  address: string,
  path: "/readyz" | "/metrics",
): Promise<{ status: number | undefined; text: string }> {
  const tls = (await import("@inverta/service/tls")).processTls();
  const { get } = tls ? await import("node:https") : await import("node:http");
  const options = { ...tls, agent: false, signal: AbortSignal.timeout(answerMsMax) };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    get(`${tls ? "https" : "http"}://${address}${path}`, options, resolve).on("error", reject);
  });
  return { status: response.statusCode, text: await text(response) };
}
