import type { Command } from "commander";
import { registerLocks } from "./locks.ts";
import { registerNucleus } from "./nucleus.ts";
import { registerParameters } from "./parameters.ts";
import { registerProfiles } from "./profiles.ts";
import { registerStatistics } from "./statistics.ts";
import { registerTransactions } from "./transactions.ts";
import { registerUsers } from "./users.ts";

export function register(program: Command): void {
  registerProfiles(registerUsers(program));
  registerLocks(program);
  registerTransactions(program);
  registerParameters(program);
  registerStatistics(program);
  registerNucleus(program);
}
