import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { track } from "./resources.ts";

type KeyValues = { key: string; value: Record<string, unknown> }[];

interface SpanJson {
  traceId: string;
  spanId: string;
  parentSpanId?: string;
  name: string;
  /** 1 internal, 2 server, 3 client, 4 producer, 5 consumer. */
  kind: number;
  links: { traceId: string; spanId: string }[];
}

interface ExportJson {
  resourceSpans?: {
    resource: { attributes: KeyValues };
    scopeSpans: { spans: (SpanJson & { attributes: KeyValues })[] }[];
  }[];
  resourceMetrics?: { scopeMetrics: { metrics: { name: string }[] }[] }[];
}

export type CollectedSpan = SpanJson & { service: unknown; attributes: Record<string, unknown> };

export interface TestCollector {
  /** The settings that lead to it. */
  env: NodeJS.ProcessEnv;
  spans: CollectedSpan[];
  metrics: { name: string }[];
  requests: { url: string | undefined; headers: IncomingHttpHeaders }[];
}

function objectOf(attributes: KeyValues): Record<string, unknown> {
  return Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));
}

/** Receives OTLP as JSON over HTTP, on a free loopback port. */
export async function startCollector(): Promise<TestCollector> {
  const received: Omit<TestCollector, "env"> = { spans: [], metrics: [], requests: [] };
  const server = createServer(async (request, response) => {
    // A service may be stopped in the middle of a request.
    const { resourceSpans = [], resourceMetrics = [] } = (await json(request).catch(
      () => ({}),
    )) as ExportJson;
    received.requests.push({ url: request.url, headers: request.headers });
    for (const { resource, scopeSpans } of resourceSpans) {
      const service = objectOf(resource.attributes)["service.name"];
      for (const span of scopeSpans.flatMap(({ spans }) => spans))
        received.spans.push({ ...span, service, attributes: objectOf(span.attributes) });
    }
    for (const { scopeMetrics } of resourceMetrics)
      received.metrics.push(...scopeMetrics.flatMap(({ metrics }) => metrics));
    response.end("{}");
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  track({ stop: async () => void server.close().closeAllConnections() });
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    ...received,
    env: { OTEL_EXPORTER_OTLP_ENDPOINT: endpoint, OTEL_EXPORTER_OTLP_PROTOCOL: "http/json" },
  };
}
