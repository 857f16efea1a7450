import type { Command } from "commander";
import { register as registerExtract } from "./extract.ts";
import { register as registerPosition } from "./position.ts";
import { register as registerSelect } from "./select.ts";
import { register as registerStatus } from "./subscription-status.ts";
import { register as registerSubscriptions } from "./subscriptions.ts";
import { register as registerTail } from "./tail.ts";
import { register as registerTarget } from "./target.ts";

export function register(program: Command): void {
  const cdc = program.command("cdc").description("capture committed changes");
  // In the order of the help text.
  registerSubscriptions(cdc);
  registerStatus(cdc);
  registerTail(cdc);
  registerTarget(cdc);
  registerExtract(cdc);
  registerPosition(cdc);
  registerSelect(cdc);
}
