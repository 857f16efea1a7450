import { parseTraceparent, withTraceparent } from "@inverta/service/trace-context";
import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { reportFailure } from "./failure.ts";

// Every group loads at every start, so each imports what is heavy inside its actions.
const commandGroups = [
  // In the order of the help text.
  import("./commands/platform.ts"),
  import("./commands/demo.ts"),
  import("./commands/db.ts"),
  import("./commands/fdt/index.ts"),
  import("./commands/file.ts"),
  import("./commands/moving/index.ts"),
  import("./commands/recovery/index.ts"),
  import("./commands/checks/index.ts"),
  import("./commands/job.ts"),
  import("./commands/operator/index.ts"),
  import("./commands/access/index.ts"),
  import("./commands/protection/index.ts"),
  import("./commands/call.ts"),
  import("./commands/types.ts"),
  import("./commands/log/index.ts"),
  import("./commands/cdc/index.ts"),
  import("./commands/post/index.ts"),
  import("./commands/review/index.ts"),
  import("./commands/holds.ts"),
  import("./commands/trace.ts"),
  import("./commands/logs.ts"),
  import("./commands/metrics.ts"),
];

const program = new Command("inverta")
  .description(manifest.description)
  .version(manifest.version)
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "inverta:")) })
  .exitOverride();

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  process.exit(error.code === "EPIPE" ? 0 : reportFailure(error));
});
process.stderr.on("error", () => {});
process.on("uncaughtException", (error) => process.exit(reportFailure(error)));

try {
  for (const { register } of await Promise.all(commandGroups)) register(program);
  const { TRACEPARENT: given } = process.env;
  await withTraceparent(parseTraceparent(given) && given, () => program.parseAsync());
} catch (error) {
  process.exitCode = reportFailure(error);
}
