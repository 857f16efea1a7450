export { freePort } from "@inverta/local";
export { createTestPostgres } from "./postgres.ts";
export { stopEverything, temporaryFolder } from "./resources.ts";
export { samplesFolder } from "./samples.ts";
export { startTestNats, startTestPostgresServer, type TestServer } from "./servers.ts";
export { startService, type TestService, testToken } from "./services.ts";
export { waitFor } from "./wait-for.ts";
