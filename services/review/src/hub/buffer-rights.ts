import { type Caller, requireRead } from "@inverta/service";
import type { Plan } from "../reports/definition/plan.ts";

/**
 * Record and value buffers are record contents, also where only a rule tests them. A row does not say which
 * file it is from, so such a report needs all files. Database 0 stands for all.
 */
export function requireBufferRights(caller: Caller, { bufferBytes }: Plan, database: number): void {
  if (bufferBytes.has("record") || bufferBytes.has("value")) requireRead(caller, database);
}
