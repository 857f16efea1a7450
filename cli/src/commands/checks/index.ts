import type { Command } from "commander";
import { registerIndex } from "./inspect-index.ts";
import { registerRecord } from "./inspect-record.ts";
import { registerReport } from "./report.ts";
import { registerVerify } from "./verify.ts";
import { registerVersion } from "./version.ts";

export function register(program: Command): void {
  registerVerify(program);
  registerReport(program);
  const inspect = program.command("inspect").description("dump what a file's tables hold");
  registerRecord(inspect);
  registerIndex(inspect);
  registerVersion(program);
}
