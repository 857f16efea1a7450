// What a client needs, without the server, the logger or the OpenTelemetry SDK, which are slow to load.
export { type Address, formatAddress, parseAddress } from "./address.ts";
export { natsOptionsOf } from "./nats-options.ts";
export { connectTo } from "./rpc/connect-to.ts";
export { serviceDefinitionOf } from "./rpc/grpc-js-definition.ts";
export { MESSAGE_BYTES_MAX } from "./rpc/limits.ts";
export { parseTraceparent, withTraceparent } from "./tracing/trace-context.ts";
