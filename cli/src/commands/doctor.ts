import type { Command } from "commander";
import { jsonOption } from "../options.ts";
import { print, printJson } from "../output.ts";

export function register(program: Command): void {
  program
    .command("doctor")
    .description("check the set-up, local or deployed, and give each problem's cause and remedy")
    .addOption(jsonOption())
    .action(doctor);
}

async function doctor({ json }: { json: boolean }): Promise<void> {
  const findings = await (await import("../doctor/index.ts")).examine();
  if (findings.some(({ state }) => state === "problem")) process.exitCode = 1;
  if (json) return printJson({ findings });
  for (const { state, subject, text, remedy } of findings) {
    print(`${state.padEnd(9)}${subject}: ${text}`);
    if (remedy) print(`${"".padEnd(9)}Remedy: ${remedy}`);
  }
}
