import { stat } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { Option } from "commander";
import { UsageError } from "../../failure.ts";
import { openInput } from "../../input.ts";
import { interruption } from "../../interruption.ts";
import { write } from "../../output.ts";
import { OutputFiles } from "../../output-files.ts";

export type Append = (data: Uint8Array) => Promise<void>;

export function outOption(): Option {
  return new Option("--out <path>", "write to this file, which appears only when it is complete").default(
    "-",
    "standard output",
  );
}

export function refuseBinaryOnTerminal(path: string, isBinary: boolean): void {
  if (isBinary && path === "-" && process.stdout.isTTY)
    throw new UsageError("the output is binary; give --out, or redirect it");
}

export async function withInput<Result>(
  path: string,
  work: (bytes: AsyncIterable<Uint8Array>) => Promise<Result>,
): Promise<Result> {
  try {
    return await work(await openInput(path));
  } finally {
    // After a refusal, input that is still open would keep the command alive.
    if (path === "-") process.stdin.destroy();
  }
}

/** The files get their names only if `work` succeeds. `-` is standard output, and an undefined path is left out. */
export async function withOutputs<Result>(
  paths: readonly (string | undefined)[],
  work: (outputs: (Append | undefined)[]) => Promise<Result>,
): Promise<Result> {
  const given = paths.filter((path) => path !== undefined);
  if (given.includes("")) throw new UsageError("an output needs a name");
  if (new Set(given.map((path) => resolve(path))).size < given.length)
    throw new UsageError("two outputs have the same name");
  const folders: OutputFiles[] = [];
  try {
    const outputs: (Append | undefined)[] = [];
    for (const path of paths) {
      if (path === undefined || path === "-") {
        outputs.push(path === "-" ? write : undefined);
        continue;
      }
      // A rename would put a file in the place of a device or a pipe.
      const found = await stat(path).catch(() => undefined);
      if (found && !found.isFile()) throw new Error(`${path} is not a plain file`);
      const files = new OutputFiles(dirname(path));
      folders.push(files);
      await files.append(basename(path), new Uint8Array());
      outputs.push((data) => files.append(basename(path), data));
    }
    const result = await (folders.length > 0
      ? untilInterrupted(work(outputs), () => closeAll(folders))
      : work(outputs));
    for (const files of folders) await files.publish();
    return result;
  } finally {
    await closeAll(folders);
  }
}

async function closeAll(folders: readonly OutputFiles[]): Promise<void> {
  for (const files of folders) await files.close();
}

/** Ctrl-C still ends the command at once, but leaves no draft. */
function untilInterrupted<Result>(work: Promise<Result>, cleanUp: () => Promise<void>): Promise<Result> {
  interruption().addEventListener("abort", () => void cleanUp().finally(() => process.exit(1)));
  return work;
}
