import type { Command } from "commander";
import { registerShow } from "./show.ts";
import { registerWrite } from "./write.ts";

export function register(program: Command): void {
  const fdt = program.command("fdt").description("field definition tables and DDMs, without a server");
  registerShow(fdt);
  registerWrite(fdt);
}
