// The supervisor of a detached platform. It tells the command that started it how the start went.
import type { StartOutcome } from "./detached.ts";
import { homeFolder } from "./home.ts";
import { errorMessage } from "./platform-error.ts";
import { Supervisor } from "./supervisor.ts";

const stopping = new AbortController();
const stop = (): void => stopping.abort();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, stop);
// A command that is killed while it waits takes the half-started platform with it.
process.on("disconnect", stop);

function report(outcome: StartOutcome): Promise<void> {
  process.off("disconnect", stop);
  return new Promise((resolve) => (process.send ? process.send(outcome, () => resolve()) : resolve()));
}

try {
  const ports = process.argv[2] === "auto" ? "auto" : "default";
  const supervisor = await Supervisor.start({ home: homeFolder(), ports, signal: stopping.signal });
  await report({});
  await supervisor.stopped;
  process.exit(0);
} catch (error) {
  await report({ failure: errorMessage(error) });
  process.exit(1);
}
