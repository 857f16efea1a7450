import type { SplitFile } from "@inverta/postprocess/engine";
import type { Command } from "commander";
import { endInputOn, openInput } from "../../input.ts";
import { interruption } from "../../interruption.ts";
import { jsonOption } from "../../options.ts";
import { printJson, printTable } from "../../output.ts";
import { noteWarnings } from "../../post/run-report.ts";
import { counted, withProgress } from "../../progress.ts";
import { folderOption } from "./folder-option.ts";

export function registerSplit(post: Command): void {
  post
    .command("split")
    .description("take a combined file apart, checking its counts; needs no server")
    .argument("<path>", "the combined file, or - for standard input")
    .addOption(folderOption("--out", "where the files go").makeOptionMandatory())
    .addOption(jsonOption())
    .action(async (path: string, { out, json }: { out: string; json: boolean }) => {
      const { files, paths } = await splitInto(path, out);
      noteWarnings({ warnings: files.flatMap(({ events }) => events) });
      if (json) return printJson({ files: paths, reports: files });
      printTable(
        ["FILE", "ROWS", "BYTES", "OUTPUT"],
        files.map(({ file, rows, bytes, name }) => [file, rows, bytes, name]),
      );
    });
}

async function splitInto(path: string, out: string): Promise<{ files: SplitFile[]; paths: string[] }> {
  const [{ split }, { InputError }, { OutputFiles }, { publishOutputs }] = await Promise.all([
    import("@inverta/postprocess/engine"),
    import("@inverta/encoding"),
    import("../../output-files.ts"),
    import("../../post/deliver.ts"),
  ]);
  const signal = interruption();
  endInputOn(signal);
  const outputs = new OutputFiles(out);
  let bytesWritten = 0;

  async function write(): Promise<SplitFile[]> {
    for await (const step of split(await openInput(path))) {
      signal.throwIfAborted();
      if (step.kind === "summary") return step.files;
      await outputs.append(step.name, step.bytes);
      bytesWritten += step.bytes.length;
    }
    throw new Error("the splitter ended with no summary");
  }

  try {
    const files = await withProgress(() => `Wrote ${counted(bytesWritten, "byte")}…`, write);
    const stems = files.map(({ name }) => name.replace(/\.[^.]*$/, ""));
    return { files, paths: await publishOutputs(outputs, stems, { keepsExceptions: true }) };
  } catch (error) {
    throw error instanceof InputError ? new Error(`${path}: ${error.message}; nothing was written`) : error;
  } finally {
    await outputs.close();
  }
}
