export { Random } from "@inverta/demo-data";
export { freePort } from "@inverta/local";
export { type NucleusOptions, startNucleus, type TestNucleus } from "./nucleus.ts";
export { plantBug } from "./planted-bug.ts";
export {
  createTestHome,
  type RunResult,
  startPlatform,
  type TestHome,
  type TestPlatform,
} from "./platform.ts";
export { createTestPostgres } from "./postgres.ts";
export { startProxy, type TestProxy } from "./proxy.ts";
export { stopEverything, temporaryFolder } from "./resources.ts";
export { samplesFolder } from "./samples.ts";
export { startTestNats, startTestPostgresServer, type TestServer } from "./servers.ts";
export { startReplica, startService, type TestService } from "./services.ts";
export { testToken } from "./test-token.ts";
export { waitFor } from "./wait-for.ts";
