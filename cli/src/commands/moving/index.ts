import type { Command } from "commander";
import { registerConversions } from "./compress.ts";
import { registerExportAndImport } from "./export.ts";
import { registerLoad } from "./load.ts";
import { registerMassUpdate } from "./mass-update.ts";
import { registerUnload } from "./unload.ts";

export function register(program: Command): void {
  registerLoad(program);
  registerMassUpdate(program);
  registerUnload(program);
  registerConversions(program);
  registerExportAndImport(program);
}
