import type { Command } from "commander";
import { register as registerAudit } from "./audit.ts";
import { register as registerRole } from "./role.ts";
import { register as registerToken } from "./token.ts";

export function register(program: Command): void {
  registerToken(program);
  registerRole(program);
  registerAudit(program);
}
