import type { Command } from "commander";
import { registerBackout } from "./backout.ts";
import { registerCatalogue } from "./catalogue.ts";
import { registerHistories } from "./histories.ts";
import { registerOffline } from "./offline.ts";
import { registerPlan } from "./plan.ts";
import { registerRestore } from "./restore.ts";
import { registerSave } from "./save.ts";
import { registerSchedule } from "./schedule.ts";

export function register(program: Command): void {
  registerSave(program);
  registerRestore(program);
  registerBackout(program);
  const saves = program
    .command("saves")
    .description("the catalogue of saves, their schedule, and save files (ADARAI)");
  for (const add of [registerCatalogue, registerPlan, registerSchedule, registerOffline, registerHistories])
    add(saves);
}
