import { type Command, InvalidArgumentError } from "commander";
import { databaseOption, jsonOption } from "../../options.ts";
import { print, printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { printItems } from "./items.ts";
import { connectPlog, type LogOptions } from "./sources.ts";

export function registerCheckpoints(log: Command): void {
  log
    .command("checkpoint")
    .description("write a named checkpoint (C1)")
    .argument("<name>", "one to four characters", parseName)
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(writeCheckpoint);
  log
    .command("checkpoints")
    .description("list the checkpoints of programs and utilities (UTICPLIST)")
    .argument("[name]", "only those of this name")
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(async (name: string | undefined, { db, json }: LogOptions) => {
      await printItems((await connectPlog()).listCheckpoints({ database: db, name }), json);
    });
}

function parseName(name: string): string {
  if (!/^[!-~]{1,4}$/.test(name))
    throw new InvalidArgumentError("It must be one to four ASCII characters, without blanks.");
  if (name.startsWith("SYN")) throw new InvalidArgumentError("Names that start with SYN are reserved.");
  return name;
}

async function writeCheckpoint(name: string, { db, json }: LogOptions): Promise<void> {
  const { connect } = await import("@inverta/client");
  await using client = connect({ address: (await openPlatform()).grpc });
  const { response, message } = await client
    .session({ database: db })
    .call({ command: "C1", commandId: name });
  if (response !== 0) throw new Error(`${message} (response ${response})`);
  const { position } = await (await connectPlog()).findPosition({
    database: db,
    point: { case: "checkpoint", value: name },
  });
  if (json) printJson({ db, name, position: String(position) });
  else print(`Wrote checkpoint ${name} at position ${position} of database ${db}.`);
}
