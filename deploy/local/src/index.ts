export { Child, type Launch, type StateReport } from "./child.ts";
export { runIfAbandoned } from "./guard.ts";
export { prepareNats } from "./nats-server.ts";
export { PlatformError } from "./platform-error.ts";
export { freePort } from "./ports.ts";
export { preparePostgres } from "./postgres-server.ts";
export { generateSecret } from "./secrets.ts";
export { type ServiceName, serviceLaunch } from "./service-launch.ts";
