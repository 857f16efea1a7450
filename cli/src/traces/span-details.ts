import type { Span } from "@inverta/api/review/v1/trace";

const linksShown = 3;

const shortNames: Record<string, string> = {
  "db.namespace": "db",
  "inverta.database": "db",
  "db.collection.name": "file",
  "db.response.status_code": "response",
  "rpc.status_code": "status",
  "messaging.consumer.group.name": "consumer",
  "messaging.batch.message_count": "events",
};

/** The other standard attributes repeat the span's name, or are the same throughout. */
const unshown = /^(db|rpc|messaging|server|error)\./;

export function attributesOf(span: Span): [string, unknown][] {
  return Object.entries(span.attributes).map(([key, { value }]) => [key, value.value]);
}

/** What a person wants to know of a span besides its name and time, in parts that each fit one thought. */
export function detailsOf(span: Span): string[] {
  const attributes = attributesOf(span).flatMap(([key, value]) => {
    const short = Object.hasOwn(shortNames, key) ? shortNames[key] : undefined;
    if ((!short && unshown.test(key)) || (short === "status" && value === "OK")) return [];
    const text = String(value);
    return `${short ?? key.replace(/^inverta\./, "")}=${/^$|\s/.test(text) ? JSON.stringify(text) : text}`;
  });
  const linked = [...new Set(span.links.map(({ traceId }) => traceId))].filter((id) => id !== span.traceId);
  return [
    ...(span.error === undefined ? [] : `FAILED ${span.error}`.trim().split(" ")),
    ...new Set(attributes),
    ...linked.slice(0, linksShown).map((traceId) => `link=${traceId}`),
    ...(linked.length > linksShown ? [`(${linked.length - linksShown} more links)`] : []),
  ];
}
