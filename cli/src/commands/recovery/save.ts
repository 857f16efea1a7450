import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { UsageError } from "../../failure.ts";
import { interruption } from "../../interruption.ts";
import { followJob, jobJson, reportJob } from "../../jobs.ts";
import { databaseOption, jsonOption } from "../../options.ts";
import { note, print, printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { withProgress } from "../../progress.ts";
import { printable } from "../../terminal.ts";
import { sizeText } from "../log/units.ts";
import { recoveryOf } from "./client.ts";
import { fileListOption } from "./options.ts";
import { openSave, saveJson, writeSave } from "./save-files.ts";

interface SaveOptions {
  db: number;
  file?: number[];
  incremental: boolean;
  base?: string;
  toFolder: boolean;
  json: boolean;
}

export function registerSave(program: Command): void {
  program
    .command("save")
    .description("save a database or files while they are in use (ADASAV SAVE, ADABCK)")
    .argument("[path]", "the file to write; it is replaced only by a complete save")
    .addOption(databaseOption())
    .addOption(fileListOption("--file <number>", "save only this file; repeat it, or use commas (FILES)"))
    .addOption(
      new Option("--incremental", "only what has changed since the latest save (SAVE DELTA)")
        .default(false)
        .conflicts("file"),
    )
    .addOption(new Option("--base <path>", "only what has changed since this save").conflicts("file"))
    .addOption(
      new Option("--to-folder", "in place of a path: beside the scheduled saves")
        .default(false)
        .conflicts("base"),
    )
    .addOption(jsonOption())
    .action(save);
}

async function save(path: string | undefined, options: SaveOptions): Promise<void> {
  const { db, file: files, toFolder, json } = options;
  if (toFolder === Boolean(path) || path === "-")
    throw new UsageError("give either the path of a file or --to-folder");
  const platform = await openPlatform();
  const recovery = await recoveryOf(platform);
  const base = options.base === undefined ? undefined : (await openSave(options.base)).info;
  const request = { database: db, files, base, incremental: options.incremental || base !== undefined };
  if (!path)
    return void (await reportJob(platform, (await recovery.saveToFolder({ save: request })).job, { json }));
  if (request.incremental) {
    const replaced = await openSave(path).catch(() => undefined);
    // The catalogue chooses among the bases, so any save of this history may be one that the increment needs.
    if (replaced?.database === db && !replaced.partial && (!base || replaced.position <= base.position))
      throw new Error(`${path} holds a save that the incremental one may build on; choose another path`);
  }

  const done = new AbortController();
  const signal = AbortSignal.any([interruption(), done.signal]);
  let [id, bytes] = [0n, 0n];
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for await (const { data, job } of recovery.save(request, { signal })) {
      [id, bytes] = [job, bytes + BigInt(data.length)];
      yield data;
    }
  }
  const saved = await withProgress(
    () => `Saved ${sizeText(bytes)}…`,
    () => writeSave(path, pieces()),
  ).finally(() => done.abort());
  const { warning } = await recovery.catalogueSave({ save: saved.info }).catch(() => ({
    warning: `The save is complete, but not in the catalogue. Enter it with: inverta saves add ${resolve(path)}`,
  }));
  if (warning) note(warning);
  const job = await followJob(platform, id, { cancels: false });
  if (json) printJson({ ...jobJson(job), ...saveJson(saved.info) });
  else for (const line of [...job.report, `Wrote ${sizeText(bytes)} to ${path}.`]) print(printable(line));
}
