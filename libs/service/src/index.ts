export { admittedKey } from "./access/admitted-call.ts";
export {
  type Caller,
  callerKey,
  callerOf,
  mayWatch,
  nobody,
  platformCaller,
  requireRead,
  requireRight,
} from "./access/caller.ts";
export {
  DELEGATION_HEADER,
  delegationOf,
  generateToken,
  hashToken,
  namesIn,
  type Principal,
  tokenIn,
} from "./access/credentials.ts";
export { type Gate, isRefusal } from "./access/gate.ts";
export { grpcCredentialsOf } from "./access/grpc-js-credentials.ts";
export type { Identity } from "./access/identity.ts";
export { methodNameOf } from "./access/method-rules.ts";
export { builtInRoles, grantedRights, isGrantedByFile } from "./access/rights.ts";
export { type Address, formatAddress, isLoopback } from "./address.ts";
export { becomeActive } from "./become-active.ts";
export { Budget, freelyUsable, hasRoom, Share } from "./budget.ts";
export { checkListener, commonSettings, natsSettings, postgresSettings } from "./common-settings.ts";
export { Flag } from "./flag.ts";
export { hyperExitSettings, loadHyperExits } from "./hyper-exits.ts";
export type { StateMessage } from "./lifecycle.ts";
export { createLogger, type Logger, messageOf } from "./log.ts";
export { retry, settlesWithin, sleep, supervise } from "./loop.ts";
export { Metrics, metrics, sharedReading } from "./metrics/registry.ts";
export { RunMetrics } from "./metrics/run-metrics.ts";
export type { Counter, Family, Histogram } from "./metrics/series.ts";
export { migrateCatalog } from "./migrate-catalog.ts";
export { NatsLink } from "./nats-link.ts";
export { OneAtATime } from "./one-at-a-time.ts";
export { connectTo } from "./rpc/connect-to.ts";
export { explainFullDisk, isConnectionLost, toConnectError } from "./rpc/errors.ts";
export { FrameSizes } from "./rpc/frame-sizes.ts";
export { addHealthAndReflection } from "./rpc/grpc-js.ts";
export { serviceDefinitionOf } from "./rpc/grpc-js-definition.ts";
export { MESSAGE_BYTES_MAX, SMALL_MESSAGE_BYTES_MAX, STREAMS_PER_CONNECTION_MAX } from "./rpc/limits.ts";
export { listenFailure } from "./rpc/listener.ts";
export { checkMessageParts } from "./rpc/message-parts.ts";
export type { HttpHandler } from "./rpc/pages.ts";
export type { Routes } from "./rpc/server.ts";
export { runService, type ServiceContext } from "./run-service.ts";
export { type Setting, SettingError, type SettingValues, setting } from "./settings.ts";
export { databaseAttributes, messagingAttributes, rpcAttributes } from "./tracing/attributes.ts";
export { BatchSpan, SOURCES_MAX } from "./tracing/batch-span.ts";
export { TRACES_SUBJECT } from "./tracing/nats-exporter.ts";
export { endSpan, startSpan } from "./tracing/spans.ts";
export {
  activeTraceparent,
  isSampled,
  parseTraceparent,
  traceparentOf,
  withTraceparent,
} from "./tracing/trace-context.ts";
export { Wakeup } from "./wakeup.ts";
