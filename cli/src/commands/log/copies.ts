import type { Command } from "commander";
import { databaseOption, jsonOption } from "../../options.ts";
import { print, printJson } from "../../output.ts";
import { counted, withProgress } from "../../progress.ts";
import { addRangeOptions, type RangeOptions, rangeOf } from "./range-options.ts";
import { connectPlog, copyOption, type LogOptions, openCopy } from "./sources.ts";

export function registerCopies(log: Command): void {
  addRangeOptions(log.command("copy").description("copy whole segments to a folder, checked (PLCOPY, COPY)"))
    .argument("<folder>", "a copy that is already there is extended")
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(copyLog);
  log
    .command("verify")
    .description("check every segment and chunk file; exit 1 on findings")
    .addOption(databaseOption())
    .addOption(copyOption())
    .addOption(jsonOption())
    .action(verify);
}

async function copyLog(folder: string, options: LogOptions & RangeOptions): Promise<void> {
  const { db, json } = options;
  const [plog, { writeCopy }] = await Promise.all([connectPlog(), import("@inverta/plog/offline")]);
  // A stream that is left unread would keep the process alive, so it starts late and is always ended.
  const done = new AbortController();
  const pieces = (async function* () {
    yield* plog.copySegments({ range: rangeOf(options) }, { signal: done.signal });
  })();
  const segments = await withProgress(
    () => "Copying…",
    () => writeCopy(folder, db, pieces),
  ).finally(() => done.abort());
  const firstPosition = segments[0]?.firstPosition.toString() ?? null;
  const lastPosition = segments.at(-1)?.lastPosition.toString() ?? null;
  if (json) printJson({ db, folder, segments: segments.length, firstPosition, lastPosition });
  else if (segments.length === 0) print("There is nothing to copy.");
  else
    print(
      `Copied positions ${firstPosition} to ${lastPosition}, in ${counted(segments.length, "segment")}, to ${folder}.`,
    );
}

async function verify({ db, copy, json }: LogOptions & { copy?: string }): Promise<void> {
  const verdicts =
    copy === undefined ? (await connectPlog()).verifyLog({ database: db }) : (await openCopy(copy)).verify();
  const total = { segments: 0, chunkFiles: 0, entries: 0, findings: [] as string[] };
  await withProgress(
    () => `Checked ${counted(total.segments, "segment")}…`,
    async () => {
      for await (const { findings, segments = 0, chunkFiles = 0, entries = 0n } of verdicts) {
        total.segments += segments;
        total.chunkFiles += chunkFiles;
        total.entries += Number(entries);
        total.findings.push(...findings);
        if (!json) for (const finding of findings) print(finding);
      }
    },
  );
  const { segments, chunkFiles, findings } = total;
  if (json) printJson(total);
  else
    print(
      `Checked ${counted(segments, "segment")} and ${counted(chunkFiles, "chunk file")}: ${counted(findings.length, "finding")}.`,
    );
  if (findings.length > 0) process.exitCode = 1;
}
