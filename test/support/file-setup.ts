import { afterAll, beforeEach } from "vitest";
import { allLogs, stopEverything } from "./resources.ts";
import { testToken } from "./test-token.ts";

const shownLinesMax = 150;

// A developer's own settings must not point tests at a platform that matters.
for (const name of Object.keys(process.env)) {
  if (/^(OTEL_|INVERTA_(?!TEST_|SAMPLES$))/.test(name)) delete process.env[name];
}

// The token of every service and platform that a test starts, for clients that are given none.
process.env.INVERTA_TOKEN = testToken;

beforeEach(({ onTestFailed }) => {
  onTestFailed(() => {
    const logs = allLogs();
    if (logs) console.error(logs.split("\n").slice(-shownLinesMax).join("\n"));
  });
});

afterAll(stopEverything);
