import type { Command } from "commander";
import { register as registerSubscriptions } from "./subscriptions.ts";
import { register as registerTarget } from "./target.ts";

export function register(program: Command): void {
  const cdc = program.command("cdc").description("capture committed changes");
  // In the order of the help text.
  registerSubscriptions(cdc);
  registerTarget(cdc);
}
