// What this package's tests share.
import { tmpdir } from "node:os";
import type { RunSummary } from "@inverta/api/postprocess/v1/postprocess";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, recordFromJson } from "@inverta/record";
import type { PartStep } from "./outputs.ts";
import { type Plan, planOf } from "./profile/plan.ts";
import { parseProfile } from "./profile/profile-file.ts";
import { run } from "./run.ts";
import type { Change, FileEvent, Source } from "./source.ts";

/** Blanks separate the definitions. */
export function layoutOf(definitions: string, version = 1): FileLayout {
  const fdt = parseFdt(definitions.replaceAll(" ", "\n"));
  return new FileLayout({ fdt, version, edition: "open", codePage: 819 });
}

/** Of file 11. Records are given as JSON; undefined stands for none. */
export function changeOf(layout: FileLayout, isn: number, before: unknown, after: unknown): Change {
  const imageOf = (json: unknown): string => (json ? layout.compress(recordFromJson(layout, json)) : "");
  const timeMicros = Date.UTC(2025, 1, 3, 4, 5, 6) * 1000;
  const kind = before ? (after ? "update" : "delete") : "store";
  const images = { before: imageOf(before), after: imageOf(after) };
  return { kind, file: 11, isn, ...images, timeMicros, user: "PAYROLL", backout: false };
}

/** Files 11 to 13, all with the same layouts. */
export function sourceOf(layouts: FileLayout[], changes: (Change | FileEvent)[]): Source {
  async function* batches(): AsyncGenerator<(Change | FileEvent)[]> {
    for (let start = 0; start < changes.length; start += 7) yield changes.slice(start, start + 7);
  }
  const byVersion = new Map(layouts.map((layout) => [layout.version, layout]));
  const files = new Map([11, 12, 13].map((file) => [file, { database: 1, file, layouts: byVersion }]));
  return { files, changes: batches(), beforeImages: true, warnings: [], rejected: 0 };
}

/** From options as a profile file has them. Default: file 11 as JSON lines. */
export function planFor(options: object = {}): Plan {
  const profile = parseProfile(JSON.stringify({ files: [{ file: 11 }], format: "jsonl", ...options }));
  return planOf(profile, { name: "nightly", time: new Date("2025-02-03T04:05:06Z") });
}

/** The outputs by name, as Latin-1, and the last step. */
export async function collect<Last extends { kind: "summary" }>(
  steps: AsyncIterable<PartStep | { kind: "progress" } | Last>,
): Promise<{ files: Record<string, string> } & Omit<Last, "files">> {
  const files: Record<string, string> = {};
  for await (const step of steps) {
    if (step.kind === "summary") return { ...step, files };
    if (step.kind === "part")
      files[step.name] = (files[step.name] ?? "") + Buffer.from(step.bytes).toString("latin1");
  }
  throw new Error("there was no summary");
}

export function outputsOf(
  source: Source,
  options: object = {},
  memoryBytes = 2 ** 24,
): Promise<{ files: Record<string, string>; summary: RunSummary }> {
  return collect<{ kind: "summary"; summary: RunSummary }>(
    run(source, planFor(options), { memoryBytes, spillFolder: tmpdir() }),
  );
}
