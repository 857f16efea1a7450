import type { GetLogStatusResponse } from "@inverta/api/plog/v1/plog";
import type { GetRetentionResponse } from "@inverta/api/plog/v1/retention";
import type { Command } from "commander";
import { databaseOption, jsonOption } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";
import { counted } from "../../progress.ts";
import { policyJson, policyText } from "./retention.ts";
import { connectPlog, type LogOptions } from "./sources.ts";
import { ageText, sizeText } from "./units.ts";

export function registerStatus(log: Command): void {
  log
    .command("status")
    .description("show positions, the archive, and each reader's lag")
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(async ({ db, json }: LogOptions) => {
      const plog = await connectPlog();
      const [status, kept] = await Promise.all([
        plog.getLogStatus({ database: db }),
        plog.getRetention({ database: db }),
      ]);
      if (json) printJson({ db, ...statusJson(status, kept) });
      else printStatus(status, kept);
    });
}

function problemsOf(status: GetLogStatusResponse, kept: GetRetentionResponse): string[] {
  return [
    status.problem && `archiving fails: ${status.problem}`,
    kept.problem && `retention fails: ${kept.problem}`,
    ...kept.readers.map(({ kind, name, givenUp }) => givenUp && `${kind} ${name}: ${givenUp}`),
  ].filter(Boolean);
}

function statusJson(status: GetLogStatusResponse, kept: GetRetentionResponse): object {
  return {
    history: status.history,
    oldestPosition: String(status.oldestPosition),
    archivedPosition: String(status.archivedPosition),
    flushedPosition: String(status.flushedPosition),
    endPosition: String(status.endPosition),
    archive: { location: kept.location, segments: Number(kept.segments), bytes: Number(kept.bytes) },
    retention: policyJson(kept.policy ?? {}),
    readers: kept.readers.map((reader) => ({
      kind: reader.kind,
      name: reader.name,
      position: String(reader.position),
      lag: {
        entries: Number(reader.lagEntries),
        bytes: Number(reader.lagBytes),
        seconds: Number(reader.lagSeconds),
      },
      holdsBack: reader.holdsBack,
      givenUp: reader.givenUp || null,
    })),
    problems: problemsOf(status, kept),
  };
}

function printStatus(status: GetLogStatusResponse, kept: GetRetentionResponse): void {
  const { oldestPosition, archivedPosition, flushedPosition, endPosition } = status;
  const progress = `archived to ${archivedPosition}, flushed to ${flushedPosition}`;
  printTable(
    [],
    [
      ["History", status.history],
      [
        "Positions",
        endPosition < oldestPosition
          ? `none yet; the first will be ${oldestPosition}`
          : `${oldestPosition} to ${endPosition}; ${progress}`,
      ],
      ["Archive", `${counted(kept.segments, "segment")}, ${sizeText(kept.bytes)}, in ${kept.location}`],
      ["Retention", policyText(kept.policy ?? {})],
      ...problemsOf(status, kept).map((problem) => ["PROBLEM", problem]),
    ],
  );
  if (kept.readers.length === 0) return;
  print();
  printTable(
    ["READER", "POSITION", "LAG", "LAG SIZE", "LAG TIME", "STATE"],
    kept.readers.map((reader) => [
      `${reader.kind} ${reader.name}`,
      reader.position,
      reader.lagEntries,
      sizeText(reader.lagBytes),
      ageText(reader.lagSeconds),
      (reader.givenUp && "GIVEN UP") || (reader.holdsBack ? "holds the log back" : ""),
    ]),
  );
}
