import type { Client } from "@connectrpc/connect";
import type { ArchiveService } from "@inverta/api/plog/v1/archive";
import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { databaseOption, jsonOption } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";
import { openPlatform, type Platform } from "../../platform.ts";
import { counted } from "../../progress.ts";
import { databasesOf } from "../db.ts";

interface History {
  history: string;
  current: boolean;
  segments: number;
  firstPosition: string | null;
}

export function registerHistories(saves: Command): void {
  saves
    .command("histories")
    .description("list the logs that the archive has under a database number, ended ones too")
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(async ({ db, json }: { db: number; json: boolean }) => {
      const histories = await historiesOf(await openPlatform(), db);
      if (json) return printJson({ db, histories });
      printTable(
        ["HISTORY", "STATE", "SEGMENTS", "FIRST POSITION"],
        histories.map(({ history, current, segments, firstPosition }) => [
          history,
          current ? "current" : "ended",
          segments,
          firstPosition,
        ]),
      );
    });
  saves
    .command("drop-history")
    .description("delete the segments of a history that a restore or a deletion has ended")
    .argument("<id>", "its whole ID")
    .addOption(databaseOption())
    .addOption(yesOption())
    .addOption(jsonOption())
    .action(async (history: string, { db, yes, json }: { db: number; yes: boolean; json: boolean }) => {
      const archive = await archiveOf(await openPlatform());
      if (!yes)
        await confirm(
          `Delete history ${history} of database ${db}, so that its saves cannot be regenerated?`,
        );
      const { files } = await archive.dropHistory({ database: db, history });
      if (json) printJson({ db, history, files });
      else print(`Deleted ${counted(files, "file")} from the archive.`);
    });
}

async function archiveOf(platform: Platform): Promise<Client<typeof ArchiveService>> {
  const [{ connectTo }, api] = await Promise.all([
    import("@inverta/service/client"),
    import("@inverta/api/plog/v1/archive"),
  ]);
  return connectTo(api.ArchiveService, platform.address("plog"), platform.token);
}

async function historiesOf(platform: Platform, database: number): Promise<History[]> {
  const { firstPositionIn, historyIn } = await import("@inverta/store/recovery");
  const { databases } = await (await databasesOf(platform)).listDatabases({});
  const current = databases.find(({ number }) => number === database)?.history;
  const pages = await Array.fromAsync((await archiveOf(platform)).listArchive({ database }));
  const byHistory = Map.groupBy(pages.flatMap(({ names }) => names).sort(), historyIn);
  if (current && !byHistory.has(current)) byHistory.set(current, []);
  return [...byHistory].map(([history, [first, ...rest]]) => ({
    history,
    current: history === current,
    segments: first ? rest.length + 1 : 0,
    firstPosition: first ? String(firstPositionIn(first)) : null,
  }));
}
