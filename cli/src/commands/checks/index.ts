import type { Command } from "commander";
import { registerVerify } from "./verify.ts";

export function register(program: Command): void {
  registerVerify(program);
}
