import type { Command } from "commander";
import { openInput } from "../input.ts";
import { databaseOption, jsonOption } from "../options.ts";
import { note } from "../output.ts";
import { isDeployed, openPlatform, type Platform } from "../platform.ts";

export function register(program: Command): void {
  program
    .command("call")
    .description("run direct calls: one JSON object a line in, one out")
    .argument("[path]", "the calls; standard input if left out")
    .addOption(databaseOption())
    .option(
      "--gateway",
      "go through the gateway, as is the default on a local platform with several databases",
    )
    .option("--no-gateway", "go straight to the nuclei, where each database has a transaction of its own")
    .addOption(jsonOption().hideHelp())
    .addHelpText(
      "after",
      `\nExample:\n  echo '{"cmd":"S1","file":11,"sb":"AE,5.","vb":"SMITH","fb":"AA."}' | inverta call`,
    )
    .action(async (path: string | undefined, { db, gateway }: { db: number; gateway?: boolean }) => {
      const [platform, { runCalls }] = await Promise.all([openPlatform(), import("../call/run-calls.ts")]);
      await runCalls(await openInput(path ?? "-"), platform, db, gateway ?? hasSeveralDatabases(platform));
    });
}

/** Only then can a transaction span databases. A lone nucleus needs no other service. */
function hasSeveralDatabases(platform: Platform): boolean {
  if (isDeployed()) return false;
  const { services } = platform.status();
  if (services.filter(({ name }) => name === "nucleus").length < 2) return false;
  if (services.some(({ name, state }) => name === "gateway" && state === "ready")) return true;
  note("The gateway is not ready, so each database has a transaction of its own.");
  return false;
}
