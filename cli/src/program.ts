import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };

// Every group loads at every start, so each imports what is heavy inside its actions.
const commandGroups = [
  // In the order of the help text.
  import("./commands/platform.ts"),
  import("./commands/doctor.ts"),
  import("./commands/deployment.ts"),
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
  import("./commands/deck/index.ts"),
  import("./commands/names.ts"),
  import("./commands/call.ts"),
  import("./commands/types.ts"),
  import("./commands/gateway.ts"),
  import("./commands/routing/partition.ts"),
  import("./commands/routing/translation.ts"),
  import("./commands/routing/client-profile.ts"),
  import("./commands/transaction.ts"),
  import("./commands/link.ts"),
  import("./commands/log/index.ts"),
  import("./commands/cdc/index.ts"),
  import("./commands/post/index.ts"),
  import("./commands/review/index.ts"),
  import("./commands/holds.ts"),
  import("./commands/trace.ts"),
  import("./commands/logs.ts"),
  import("./commands/metrics.ts"),
];

/** The tree of all commands. It keeps what it has parsed, so each command line needs its own. */
export async function newProgram(): Promise<Command> {
  const program = new Command("inverta")
    .description(manifest.description)
    .version(manifest.version)
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "inverta:")) })
    .exitOverride();
  for (const { register } of await Promise.all(commandGroups)) register(program);
  return program;
}

/** The command that the first words name. */
export function commandAt(parent: Command, [first, ...rest]: readonly string[]): Command {
  const child = parent.commands.find((command) => command.name() === first);
  return child ? commandAt(child, rest) : parent;
}
