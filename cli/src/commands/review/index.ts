import type { Command } from "commander";
import { registerDefinitions } from "./definitions.ts";
import { registerLifecycle } from "./lifecycle.ts";
import { registerListings } from "./listings.ts";
import { registerShow } from "./show.ts";

export function register(program: Command): void {
  const review = program.command("review").description("statistics about the commands that were run");
  // In the order of the help text.
  registerShow(review);
  registerListings(review);
  registerLifecycle(review);
  registerDefinitions(review);
}
