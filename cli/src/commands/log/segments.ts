import type { Command } from "commander";
import { databaseOption, jsonOption } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";
import { connectPlog, copyOption, type LogOptions, openCopy } from "./sources.ts";

interface Row {
  name: string;
  firstPosition: number | bigint;
  lastPosition: number | bigint;
  firstTime: Date | undefined;
  lastTime: Date | undefined;
  storedBytes: number | bigint;
  chunkBytes: number | bigint;
  checksum: string;
}

export function registerSegments(log: Command): void {
  log
    .command("switch")
    .description("seal all that is committed into the archive now (FEOFPL)")
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(switchLog);
  log
    .command("list")
    .description("list the archive's segments")
    .addOption(databaseOption())
    .addOption(copyOption())
    .addOption(jsonOption())
    .action(list);
}

async function switchLog({ db, json }: LogOptions): Promise<void> {
  const { archivedPosition } = await (await connectPlog()).switchLog({ database: db });
  if (json) printJson({ db, archivedPosition: String(archivedPosition) });
  else print(`The log of database ${db} is archived up to position ${archivedPosition}.`);
}

async function list({ db, copy, json }: LogOptions & { copy?: string }): Promise<void> {
  const rows: readonly Row[] =
    copy === undefined ? await Array.fromAsync(archivedSegments(db)) : (await openCopy(copy)).segments;
  if (json) {
    const segments = rows.map((row) => ({
      name: row.name,
      firstPosition: String(row.firstPosition),
      lastPosition: String(row.lastPosition),
      firstTime: row.firstTime,
      lastTime: row.lastTime,
      storedBytes: Number(row.storedBytes),
      chunkBytes: Number(row.chunkBytes),
      checksum: row.checksum,
    }));
    return printJson({ segments });
  }
  printTable(
    ["FIRST", "LAST", "FROM", "TO", "BYTES", "LOB BYTES", "NAME"],
    rows.map((row) => [
      row.firstPosition,
      row.lastPosition,
      row.firstTime?.toISOString(),
      row.lastTime?.toISOString(),
      row.storedBytes,
      row.chunkBytes,
      row.name,
    ]),
  );
}

async function* archivedSegments(database: number): AsyncGenerator<Row> {
  const { timestampDate } = await import("@bufbuild/protobuf/wkt");
  const plog = await connectPlog();
  for (let afterPosition: bigint | undefined = 0n; afterPosition !== undefined; ) {
    const page: Awaited<ReturnType<typeof plog.listSegments>> = await plog.listSegments({
      database,
      afterPosition,
    });
    for (const { firstTime, lastTime, ...segment } of page.segments) {
      yield {
        ...segment,
        firstTime: firstTime && timestampDate(firstTime),
        lastTime: lastTime && timestampDate(lastTime),
      };
    }
    afterPosition = page.segments.at(-1)?.lastPosition;
  }
}
