import type { Command } from "commander";
import { registerCheckpoints } from "./checkpoints.ts";
import { registerCopies } from "./copies.ts";
import { registerPrint } from "./print.ts";
import { registerRetention } from "./retention.ts";
import { registerSegments } from "./segments.ts";
import { registerStatus } from "./status.ts";

export function register(program: Command): void {
  const log = program.command("log").description("the protection log and its archive");
  registerStatus(log);
  registerSegments(log);
  registerCheckpoints(log);
  registerPrint(log);
  registerCopies(log);
  registerRetention(log);
}
