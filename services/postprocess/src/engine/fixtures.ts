// What this package's tests share.
import { tmpdir } from "node:os";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, recordFromJson } from "@inverta/record";
import { type Output, type RunOptions, run } from "./run.ts";
import type { Change, Source } from "./source.ts";

/** Blanks separate the definitions. */
export function layoutOf(definitions: string, version = 1): FileLayout {
  const fdt = parseFdt(definitions.replaceAll(" ", "\n"));
  return new FileLayout({ fdt, version, edition: "open", codePage: 819 });
}

/** Records are given as JSON; undefined stands for none. */
export function changeOf(layout: FileLayout, isn: number, before: unknown, after: unknown): Change {
  const imageOf = (json: unknown): string => (json ? layout.compress(recordFromJson(layout, json)) : "");
  const timeMicros = Date.UTC(2025, 1, 3, 4, 5, 6) * 1000;
  return { isn, before: imageOf(before), after: imageOf(after), timeMicros, user: "PAYROLL" };
}

export function sourceOf(layouts: FileLayout[], changes: Change[]): Source {
  async function* batches(): AsyncGenerator<Change[]> {
    for (let start = 0; start < changes.length; start += 7) yield changes.slice(start, start + 7);
  }
  const byVersion = new Map(layouts.map((layout) => [layout.version, layout]));
  return { database: 1, file: 11, layouts: byVersion, changes: batches() };
}

type Outputs = Record<Output, string> & { warnings: readonly string[] };

export async function outputsOf(source: Source, options: Partial<RunOptions>): Promise<Outputs> {
  const outputs: Outputs = { data: "", layout: "", totals: "", warnings: [] };
  const defaults = { mode: "delta", format: "jsonl", memoryBytes: 2 ** 24, spillFolder: tmpdir() } as const;
  for await (const step of run(source, { ...defaults, ...options })) {
    if (step.kind === "part") outputs[step.output] += step.text;
    if (step.kind === "summary") outputs.warnings = step.warnings;
  }
  return outputs;
}
