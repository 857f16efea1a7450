import { availableParallelism } from "node:os";
import { configDefaults, defineConfig } from "vitest/config";

const folders = "{bin,cli,deploy,libs,scripts,services,test}";
/** `npm run test:long` runs these, which keeps `npm test` to about five minutes on two cores. CI runs both. */
const longTests = `${folders}/**/*.long.test.ts`;

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "long" ? longTests : `${folders}/**/*.test.ts`],
    exclude: [...configDefaults.exclude, ...(mode === "long" ? [] : [longTests])],
    globalSetup: "test/support/global-setup.ts",
    setupFiles: "test/support/file-setup.ts",
    // One test file may run a whole platform of eight processes.
    maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
    testTimeout: 60_000,
    hookTimeout: 120_000,
    teardownTimeout: 30_000,
  },
}));
