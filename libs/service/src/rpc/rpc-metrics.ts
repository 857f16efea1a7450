import type { DescMethod } from "@bufbuild/protobuf";
import type { ConnectError } from "@connectrpc/connect";
import { metrics } from "../metrics/registry.ts";
import { statusNameOf } from "../tracing/rpc-spans.ts";

const requests = metrics.counter({
  name: "inverta_rpc_requests_total",
  help: "Management calls that have ended, by their gRPC status.",
  labels: ["method", "status"],
});
const durations = metrics.histogram({
  name: "inverta_rpc_duration_seconds",
  help: "How long unary management calls took.",
  labels: ["method"],
});

/** The label comes from the method's descriptor, so a caller cannot invent one. */
export function countRpc(method: DescMethod, failure: ConnectError | undefined, startMs?: number): void {
  const name = `${method.parent.typeName}/${method.name}`;
  requests.with(name, statusNameOf(failure)).add();
  // A stream lasts as long as its reader likes.
  if (startMs !== undefined && method.methodKind === "unary")
    durations.with(name).observe((performance.now() - startMs) / 1000);
}
