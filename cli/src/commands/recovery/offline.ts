// What can be done with save files alone.
import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import type { Frame } from "@inverta/store/recovery";
import type { Command } from "commander";
import { UsageError } from "../../failure.ts";
import { jsonOption } from "../../options.ts";
import { isoTime, note, print, printJson, printTable } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { counted, withProgress } from "../../progress.ts";
import { printable } from "../../terminal.ts";
import { sizeText } from "../log/units.ts";
import { recoveryOf } from "./client.ts";
import { kindOf, openSave, type SaveFile, saveJson, writeSave } from "./save-files.ts";

export function registerOffline(saves: Command): void {
  saves
    .command("show")
    .description("describe a save from its header; needs no server (ADAREP SAVETAPE)")
    .argument("<path>")
    .addOption(jsonOption())
    .action(show);
  saves
    .command("check")
    .description("read all of a save and check its checksums; needs no server")
    .argument("<path>")
    .addOption(jsonOption())
    .action(check);
  saves
    .command("merge")
    .description("make one full save of a full one and its increments; needs no server (ADASAV MERGE)")
    .argument("<paths...>", "in any order")
    .requiredOption("--out <path>", "the save to write")
    .addOption(jsonOption())
    .action(merge);
}

async function show(path: string, { json }: { json: boolean }): Promise<void> {
  const { header, info } = await openSave(path);
  const files = header.files.map(({ definition, topIsn, changesOnly }) => ({
    file: definition?.file,
    name: definition?.name,
    fdtVersion: definition?.fdtVersion,
    topIsn: Number(topIsn),
    changesOnly,
  }));
  if (json) return printJson({ ...saveJson(info), name: header.databaseName, definitions: files });
  printTable(
    [],
    [
      ["Save", `${info.id}, ${kindOf(info)}, ${sizeText(info.bytes)}`],
      ["Database", `${info.database} (${header.databaseName})`],
      ["History", info.history],
      [
        "Position",
        info.basePosition === undefined
          ? `${info.position}`
          : `${info.position}, with the changes after ${info.basePosition}`,
      ],
      ["Time", isoTime(info.time)],
    ],
  );
  if (files.length === 0) return;
  print();
  printTable(
    ["FILE", "NAME", "FDT VERSION", "TOP ISN", "HOLDS"],
    files.map(({ file, name, fdtVersion, topIsn, changesOnly }) => [
      file,
      name,
      fdtVersion,
      topIsn,
      changesOnly ? "changes" : "all records",
    ]),
  );
}

async function check(path: string, { json }: { json: boolean }): Promise<void> {
  const [save, { decodeSave }] = await Promise.all([openSave(path), import("@inverta/store/recovery")]);
  const counts = { records: 0, entries: 0, chunks: 0 };
  await withProgress(
    () => `Checked ${counted(counts.records, "record")}…`,
    async () => {
      for await (const frame of decodeSave(path, save.read())) {
        if (frame.case === "records" || frame.case === "entries") counts[frame.case] += frame.value.count;
        else if (frame.case === "chunks") counts.chunks += frame.value.chunks.length;
      }
    },
  );
  if (json) printJson({ ...saveJson(save.info), ...counts });
  else
    print(
      printable(
        `${path} is intact: ${counted(save.files.length, "file")}, ${counted(counts.records, "record")}, as of position ${save.position}.`,
      ),
    );
}

async function merge(paths: string[], { out, json }: { out: string; json: boolean }): Promise<void> {
  const { chainOf, encodeSave, mergedFrames } = await import("@inverta/store/recovery");
  const saves = await Array.fromAsync(paths, openSave);
  if (saves.some(({ location }) => location === resolve(out)))
    throw new UsageError("--out must not be one of the saves to merge");
  const isIncrement = (save: SaveFile): number => Number(save.basePosition !== null);
  const [latest] = saves.sort(
    (left, right) => right.position - left.position || isIncrement(right) - isIncrement(left),
  ) as [SaveFile];
  const stray = saves.find(({ history, partial }) => partial || history !== latest.history);
  if (stray)
    throw new Error(`${stray.location} is not a save of the same whole database and history as the others`);
  if (!isIncrement(latest)) throw new Error(`the latest save, ${latest.location}, is a full one already`);
  const chain = chainOf(latest, saves);
  if (!chain)
    throw new Error(
      `the saves do not lead from a full one to ${latest.location}; "inverta saves show" tells each one's base`,
    );
  async function* frames(links: SaveFile[]): AsyncGenerator<Frame> {
    for await (const frame of mergedFrames(links))
      yield frame.case === "header" ? { case: "header", value: { ...frame.value, id: randomUUID() } } : frame;
  }
  const { info } = await withProgress(
    () => "Merging…",
    () => writeSave(out, encodeSave(frames(chain))),
  );
  await openPlatform()
    .then(async (platform) => (await recoveryOf(platform)).catalogueSave({ save: info }))
    .catch(() =>
      note(`No platform's catalogue has it yet. Enter it with: inverta saves add ${info.location}`),
    );
  if (json) printJson(saveJson(info));
  else
    print(printable(`Merged ${counted(chain.length, "save")} into ${out}, as of position ${info.position}.`));
}
