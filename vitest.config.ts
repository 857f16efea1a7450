import { availableParallelism } from "node:os";
import { configDefaults, defineConfig } from "vitest/config";

/** `npm run test:long` runs these, which keeps `npm test` to about five minutes on two cores. CI runs both. */
const longTests = [
  "cli/src/commands/cdc/extract.test.ts",
  "cli/src/commands/cdc/subscriptions.test.ts",
  "cli/src/commands/log/log.test.ts",
  "cli/src/commands/review/keeping.test.ts",
  "services/cdc/src/targets/targets.test.ts",
  "test/collection/command-log.test.ts",
  "test/collection/holds-command.test.ts",
  "test/compat/large-objects.test.ts",
  "test/compat/random-calls.test.ts",
  "test/crash/change-capture.test.ts",
  "test/crash/target.test.ts",
  "test/e2e/ddm.test.ts",
  "test/e2e/file-features.test.ts",
  "test/review/blocked-users.test.ts",
  "test/observability/platform.test.ts",
];

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === "long" ? longTests : ["{bin,cli,deploy,libs,scripts,services,test}/**/*.test.ts"],
    exclude: [...configDefaults.exclude, ...(mode === "long" ? [] : longTests)],
    globalSetup: "test/support/global-setup.ts",
    setupFiles: "test/support/file-setup.ts",
    // One test file may run a whole platform of eight processes.
    maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
    testTimeout: 60_000,
    hookTimeout: 120_000,
    teardownTimeout: 30_000,
  },
}));
