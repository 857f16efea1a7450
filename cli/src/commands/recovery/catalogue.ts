import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { anyDatabaseOption, jsonOption } from "../../options.ts";
import { isoTime, note, print, printJson, printTable } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { printable } from "../../terminal.ts";
import { sizeText } from "../log/units.ts";
import { recoveryOf } from "./client.ts";
import { kindOf, openSave, saveJson } from "./save-files.ts";
import { scheduleJson, scheduleText } from "./schedule.ts";

export function registerCatalogue(saves: Command): void {
  saves
    .command("list")
    .description("list the catalogue and the schedules (ADARAI LIST)")
    .addOption(anyDatabaseOption())
    .addOption(jsonOption())
    .action(list);
  saves
    .command("add")
    .description("enter saves in the catalogue, or tell it where they have moved")
    .argument("<paths...>")
    .addOption(jsonOption())
    .action(add);
  saves
    .command("forget")
    .description("take a save out of the catalogue, and delete it if it is in the service's folder")
    .argument("<id>", "its ID, or the start of that")
    .addOption(yesOption())
    .addOption(jsonOption())
    .action(forget);
}

async function list({ db, json }: { db: number; json: boolean }): Promise<void> {
  const { saves, schedules, folder } = await (await recoveryOf(await openPlatform())).listSaves({
    database: db,
  });
  if (json) return printJson({ folder, saves: saves.map(saveJson), schedules: schedules.map(scheduleJson) });
  if (saves.length === 0) print("The catalogue has no saves.");
  else {
    printTable(
      ["SAVE", "DB", "KIND", "TIME", "HISTORY", "BASE", "POSITION", "SIZE", "LOCATION"],
      saves.map((save) => [
        ...[save.id.slice(0, 8), save.database, kindOf(save), isoTime(save.time), save.history.slice(0, 8)],
        ...[save.basePosition, save.position, sizeText(save.bytes)],
        save.inFolder ? `${folder}/${save.location}` : save.location,
      ]),
    );
  }
  for (const schedule of schedules) print(printable(scheduleText(schedule)));
}

async function add(paths: string[], { json }: { json: boolean }): Promise<void> {
  const saves = await Array.fromAsync(paths, async (path) => (await openSave(path)).info);
  const recovery = await recoveryOf(await openPlatform());
  for (const save of saves) {
    const { warning } = await recovery.catalogueSave({ save });
    if (warning) note(warning);
    if (!json) print(printable(`Entered save ${save.id}, at ${save.location}.`));
  }
  if (json) printJson({ saves: saves.map(saveJson) });
}

async function forget(id: string, { yes, json }: { yes: boolean; json: boolean }): Promise<void> {
  const recovery = await recoveryOf(await openPlatform());
  if (!yes) await confirm(`Forget save ${id}, and delete it if the service keeps it?`);
  const { save } = await recovery.forgetSave({ id });
  if (json) printJson(save && saveJson(save));
  else if (save?.inFolder) print(`Deleted save ${save.id}.`);
  else print(printable(`Forgot save ${save?.id}. Its file, ${save?.location}, is yours to delete.`));
}
