import type { Command } from "commander";
import { openInput } from "../input.ts";
import { databaseOption, jsonOption } from "../options.ts";
import { openPlatform } from "../platform.ts";

export function register(program: Command): void {
  program
    .command("call")
    .description("run direct calls: one JSON object a line in, one out")
    .argument("[path]", "the calls; standard input if left out")
    .addOption(databaseOption())
    .addOption(jsonOption().hideHelp())
    .addHelpText(
      "after",
      `\nExample:\n  echo '{"cmd":"S1","file":11,"sb":"AE,5.","vb":"SMITH","fb":"AA."}' | inverta call`,
    )
    .action(async (path: string | undefined, { db }: { db: number }) => {
      const [platform, { runCalls }] = await Promise.all([openPlatform(), import("../call/run-calls.ts")]);
      await runCalls(await openInput(path ?? "-"), platform, db);
    });
}
