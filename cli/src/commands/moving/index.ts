import type { Command } from "commander";
import { registerApply } from "./apply.ts";
import { registerConversions } from "./compress.ts";
import { registerExportAndImport } from "./export.ts";
import { registerLoad } from "./load.ts";
import { registerMassUpdate } from "./mass-update.ts";
import { registerUnload } from "./unload.ts";

export function register(program: Command): void {
  registerLoad(program);
  registerMassUpdate(program);
  registerApply(program);
  registerUnload(program);
  registerConversions(program);
  registerExportAndImport(program);
}
