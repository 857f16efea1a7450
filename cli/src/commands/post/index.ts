import type { Command } from "commander";
import { registerAnalyze } from "./analyze.ts";
import { registerJob } from "./job.ts";
import { registerLayout } from "./layout.ts";
import { registerProfile } from "./profile.ts";
import { registerRun } from "./run.ts";
import { registerSplit } from "./split.ts";

export function register(program: Command): void {
  const post = program
    .command("post")
    .description("turn logged changes or mainframe extracts into flat files (NATCDC)");
  for (const add of [
    registerRun,
    registerAnalyze,
    registerLayout,
    registerSplit,
    registerProfile,
    registerJob,
  ])
    add(post);
}
