import { type ContextValues, createContextValues, type Interceptor } from "@connectrpc/connect";
import { callerKey, platformCaller } from "@inverta/service";

/** What the gate would give a handler that is called with the platform's token. */
export function platformValues(): ContextValues {
  return createContextValues().set(callerKey, platformCaller);
}

const interceptor: Interceptor = (next) => (request) => next({ ...request, contextValues: platformValues() });

/** Options for `createRouterTransport`, which has no gate. */
export const asPlatform = { router: { interceptors: [interceptor] } };
