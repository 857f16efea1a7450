// What can be known to fail before the first command runs.
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "@inverta/encoding";
import { CommanderError } from "commander";
import { commandAt, newProgram } from "../../program.ts";
import type { Plan, PlanOptions } from "./plan.ts";
import type { Step } from "./translation.ts";

export function argumentsOf(step: Step, args = step.args): string[] {
  return step.asks ? [...args, "--yes"] : args;
}

/** Has each command parse its arguments, and do nothing. */
export async function checkCommands({ functions }: Plan): Promise<InputError[]> {
  const faults: InputError[] = [];
  const program = await newProgram();
  for (const { line, steps } of functions) {
    for (const step of steps) {
      commandAt(program, step.args)
        .action(() => {})
        .configureOutput({ outputError: () => {} });
      try {
        await program.parseAsync(argumentsOf(step), { from: "user" });
      } catch (error) {
        if (!(error instanceof CommanderError)) throw error;
        faults.push(new InputError(error.message.replace(/^error: /, ""), { line }));
      }
    }
  }
  return faults;
}

export function checkDataSets({ dataSets }: Plan, options: PlanOptions): InputError[] {
  const faults: InputError[] = [];
  const written = new Set<string>();
  for (const { line, kind, what, path } of dataSets) {
    const fault = (reason: string): number => faults.push(new InputError(reason, { line }));
    if (path === undefined) fault(`an --${kind} is needed for ${what}`);
    else if (path === "") continue;
    else if (kind === "input") {
      if (!written.has(resolve(path)) && !existsSync(path)) fault(`${path}, for ${what}, does not exist`);
    } else if (!existsSync(dirname(path))) fault(`the folder of ${path}, for ${what}, does not exist`);
    else if (written.has(resolve(path))) fault(`${path} would be written twice`);
    else written.add(resolve(path));
  }
  for (const kind of ["input", "output"] as const) {
    const surplus = options[kind]?.[dataSets.filter((dataSet) => dataSet.kind === kind).length];
    if (surplus !== undefined) faults.push(new InputError(`no function uses --${kind} ${surplus}`));
  }
  return faults;
}
