import { Option } from "commander";
import { UsageError } from "./failure.ts";

export function yesOption(): Option {
  return new Option("--yes", "do not ask").default(false);
}

/** Throws unless the user agrees. Without a terminal, only `--yes` can. */
export async function confirm(question: string): Promise<void> {
  if (!process.stdin.isTTY) throw new UsageError(`${question} Add --yes to confirm`);
  const { createInterface } = await import("node:readline/promises");
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`${question} [y/N] `).finally(() => terminal.close());
  if (!/^y(es)?$/i.test(answer.trim())) throw new Error("nothing was changed");
}
