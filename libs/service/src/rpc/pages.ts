import type { ConnectNodeAdapterOptions } from "@connectrpc/connect-node";
import type { Flag } from "../flag.ts";
import type { Logger } from "../log.ts";
import { metrics, sharedReading } from "../metrics/registry.ts";

export type HttpHandler = NonNullable<ConnectNodeAdapterOptions["fallback"]>;
type Page = readonly [status: number, text: string, contentType?: string];

const PATHS = ["/livez", "/readyz", "/metrics"];
const PLAIN = "text/plain; charset=utf-8";
const PROMETHEUS = "text/plain; version=0.0.4; charset=utf-8";

/** Scrapes that overlap share one collection, so callers without the token cannot pile up queries. */
const scrape = sharedReading(async () => {
  const { prometheusText } = await import("../metrics/prometheus-text.ts");
  return prometheusText(metrics);
});

/** Answers what is no RPC: the probes and the metrics, which need no token. */
export function plainPages(
  service: { readiness: Flag; log: Logger; hasRoutes(): boolean },
  others?: HttpHandler,
): HttpHandler {
  async function pageOf(path: string, method: string | undefined): Promise<Page> {
    if (!PATHS.includes(path))
      return service.hasRoutes() ? [404, "not found\n"] : [503, "the service is starting\n"];
    if (method !== "GET" && method !== "HEAD") return [405, "use GET\n"];
    if (path === "/metrics") return [200, await scrape(), PROMETHEUS];
    if (path === "/livez") return [200, "live\n"];
    return service.readiness.value ? [200, "ready\n"] : [503, "unready\n"];
  }

  return async (request, response) => {
    const [path = ""] = (request.url ?? "").split("?");
    if (others && !PATHS.includes(path)) return others(request, response);
    request.resume();
    const [status, text, contentType = PLAIN] = await pageOf(path, request.method).catch(
      (err: unknown): Page => {
        service.log.error({ err }, "the metrics could not be collected");
        return [500, "internal error; the service's log has the cause\n"];
      },
    );
    if (request.aborted) return;
    response.writeHead(status, {
      "content-type": contentType,
      ...(status === 405 && { allow: "GET, HEAD" }),
    });
    response.end(text);
  };
}
