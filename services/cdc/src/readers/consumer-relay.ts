import { consumerRelayPrefix } from "@inverta/events";
import type { NatsLink } from "@inverta/service";
import type { Msg, NatsConnection } from "@nats-io/transport-node";

const REQUEST_BYTES_MAX = 16 * 1024;
const ANSWER_MS_MAX = 5000;

/**
 * Creates consumers for readers with a token. A push consumer makes the server publish wherever its creator
 * says, past that user's permissions, and NATS has no permission that tells it from a pull consumer.
 */
export async function relayConsumerRequests(nats: NatsLink, signal: AbortSignal): Promise<void> {
  const connection = await nats.connection(signal);
  const requests = connection.subscribe(`${consumerRelayPrefix}.>`, { queue: "cdc" });
  signal.addEventListener("abort", () => requests.unsubscribe(), { once: true });
  for await (const request of requests) void relay(connection, request).catch(() => {});
  if (!signal.aborted) throw new Error("the NATS connection was closed");
}

async function relay(connection: NatsConnection, request: Msg): Promise<void> {
  const body = pullConsumerIn(request.data);
  if (body === undefined) {
    const error = { code: 400, err_code: 10003, description: "a token can create only pull consumers" };
    request.respond(JSON.stringify({ error }));
    return;
  }
  const subject = `$JS.API.CONSUMER.CREATE${request.subject.slice(consumerRelayPrefix.length)}`;
  request.respond((await connection.request(subject, body, { timeout: ANSWER_MS_MAX })).data);
}

/** Written anew, and with plain keys only, since the server matches keys in any case and merges repeated ones. */
export function pullConsumerIn(bytes: Uint8Array): string | undefined {
  if (bytes.length > REQUEST_BYTES_MAX) return undefined;
  try {
    const request = JSON.parse(Buffer.from(bytes).toString());
    const isPlain = [...Object.keys(request), ...Object.keys(request.config)].every((key) =>
      /^[a-z_]+$/.test(key),
    );
    return isPlain && !request.config.deliver_subject ? JSON.stringify(request) : undefined;
  } catch {
    return undefined;
  }
}
