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

/** gRPC health. Every service of a process shares the process's readiness. */
export function healthHandlers(services: readonly DescService[], readiness: Flag): HealthHandlers {
  const names = ["", ...services.map((service) => service.typeName)];
  const stateOf = (ready: boolean): State => ({
    status: ready ? ServingStatus.SERVING : ServingStatus.NOT_SERVING,
  });
  return {
    check({ service }) {
      if (!names.includes(service)) throw new ConnectError("no such service here", Code.NotFound);
      return stateOf(readiness.value);
    },
    list: () => ({ statuses: Object.fromEntries(names.map((name) => [name, stateOf(readiness.value)])) }),
    async *watch({ service }, { signal }) {
      const known = names.includes(service);
      if (!known) yield { status: ServingStatus.SERVICE_UNKNOWN };
      // The protocol keeps the stream open for an unknown service too.
      for (;;) {
        const ready = readiness.value;
        if (known) yield stateOf(ready);
        await readiness.until(!ready, signal);
      }
    },
  };
}
