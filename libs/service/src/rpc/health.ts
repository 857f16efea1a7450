import type { DescService, MessageInitShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import {
  type HealthCheckRequest,
  type HealthCheckResponseSchema,
  type HealthListResponseSchema,
  HealthCheckResponse_ServingStatus as ServingStatus,
} from "@inverta/api/grpc/health/v1/health";
import type { Flag } from "../flag.ts";

type State = MessageInitShape<typeof HealthCheckResponseSchema>;

interface HealthHandlers {
  check(request: HealthCheckRequest): State;
  list(): MessageInitShape<typeof HealthListResponseSchema>;
  watch(request: HealthCheckRequest, context: { signal: AbortSignal }): AsyncIterable<State>;
}

/** The name that is SERVING for as long as the process answers at all. */
const LIVENESS = "liveness";

/** gRPC health. Every other name shares the process's readiness. */
export function healthHandlers(services: readonly DescService[], readiness: Flag): HealthHandlers {
  const names = ["", LIVENESS, "readiness", ...services.map((service) => service.typeName)];
  const stateOf = (name: string): State => ({
    status: name === LIVENESS || readiness.value ? ServingStatus.SERVING : ServingStatus.NOT_SERVING,
  });
  return {
    check({ service }) {
      if (!names.includes(service)) throw new ConnectError("no such service here", Code.NotFound);
      return stateOf(service);
    },
    list: () => ({ statuses: Object.fromEntries(names.map((name) => [name, stateOf(name)])) }),
    async *watch({ service }, { signal }) {
      const known = names.includes(service);
      if (!known) yield { status: ServingStatus.SERVICE_UNKNOWN };
      if (service === LIVENESS) yield stateOf(service);
      // The protocol keeps the stream open also where the state cannot change.
      for (;;) {
        const ready = readiness.value;
        if (known && service !== LIVENESS) yield stateOf(service);
        await readiness.until(!ready, signal);
      }
    },
  };
}
