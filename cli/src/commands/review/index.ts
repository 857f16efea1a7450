import type { Command } from "commander";
import { registerDefinitions } from "./definitions.ts";
import { registerHistory } from "./history.ts";
import { registerLifecycle } from "./lifecycle.ts";
import { registerListings } from "./listings.ts";
import { registerLogFiles } from "./log-files.ts";
import { registerReplay } from "./replay.ts";
import { registerShow } from "./show.ts";
import { registerStatistics } from "./statistics.ts";

export function register(program: Command): void {
  const review = program.command("review").description("statistics about the commands that were run");
  // In the order of the help text.
  registerShow(review);
  registerListings(review);
  registerLifecycle(review);
  registerDefinitions(review);
  registerHistory(review);
  registerLogFiles(review);
  registerReplay(review);
  registerStatistics(review);
}
