import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import type { Difference } from "@inverta/fdt";
import type { Command } from "commander";
import { nucleusOf } from "../nucleus.ts";
import { wholeNumber } from "../options.ts";
import { print, printJson, printTable } from "../output.ts";
import { openPlatform } from "../platform.ts";
import { type ChangeOptions, fileCommand } from "./file-change-command.ts";

const versionNumber = wholeNumber(1, 65_535);

async function listHistory({ db, file, json }: ChangeOptions): Promise<void> {
  const { entries } = await (await nucleusOf(await openPlatform(), db)).listFileHistory({ file });
  const rows = entries.map(({ position, timeMicros, fdtVersion, user, detail }) => ({
    position: String(position),
    time: new Date(Number(timeMicros / 1000n)).toISOString(),
    fdtVersion,
    user: user || null,
    detail: detail || "a version from an earlier history",
  }));
  if (json) printJson({ db, file, history: rows });
  else printTable(["POSITION", "TIME", "FDT VERSION", "USER", "CHANGE"], rows.map(Object.values));
}

/** 0 is the latest. */
async function versionOf({ db, file }: ChangeOptions, fdtVersion: number): Promise<FileDefinition> {
  const { definition } = await (await nucleusOf(await openPlatform(), db)).getFileVersion({
    file,
    fdtVersion,
  });
  if (!definition) throw new Error(`the nucleus gave no definition of file ${file}`);
  return definition;
}

async function showVersion(options: ChangeOptions, version: number): Promise<void> {
  const { file, name, fdtVersion, fdt, ddm, codePage } = await versionOf(options, version);
  if (options.json) printJson({ db: options.db, file, name, fdtVersion, fdt, ddm, codePage });
  else print(fdt.trimEnd());
}

async function differencesOf(earlier: FileDefinition, later: FileDefinition): Promise<Difference[]> {
  const { compareFdts, mergeDdm, parseDdm, parseFdt } = await import("@inverta/fdt");
  const [old, current] = [earlier, later].map(({ name, codePage, fdt, ddm }) => {
    const facts = new Map([
      ["name", name],
      ["code page", String(codePage)],
    ]);
    for (const [field, entries] of ddm ? mergeDdm(parseDdm(ddm), parseFdt(fdt)).entries : []) {
      const shown = entries.map(({ longName, format = "", length, decimals }) =>
        `${longName} ${format}${length || ""}${decimals ? `.${decimals}` : ""}`.trim(),
      );
      facts.set(`${field} in the DDM`, shown.join(", "));
    }
    return facts;
  });
  const others = [...new Set([...(current?.keys() ?? []), ...(old?.keys() ?? [])])]
    .map((name) => ({ name, before: old?.get(name) ?? null, after: current?.get(name) ?? null }))
    .filter(({ before, after }) => before !== after);
  return [...compareFdts(parseFdt(earlier.fdt), parseFdt(later.fdt)), ...others];
}

async function compare(from: number, to: number | undefined, options: ChangeOptions): Promise<void> {
  const [earlier, later] = await Promise.all([versionOf(options, from), versionOf(options, to ?? 0)]);
  const differences = await differencesOf(earlier, later);
  const { db, file, json } = options;
  if (json) printJson({ db, file, from, to: later.fdtVersion, differences });
  else if (differences.length === 0)
    print(`Versions ${from} and ${later.fdtVersion} of file ${file} are the same.`);
  else {
    const rows = differences.map(({ name, before, after }) => [name, before ?? "-", after ?? "-"]);
    printTable(["ITEM", `VERSION ${from}`, `VERSION ${later.fdtVersion}`], rows);
  }
}

export function registerFileHistory(files: Command): void {
  fileCommand(files, "history", "list a file's FDT versions and changes, also of a deleted file")
    .option("--fdt <version>", "print that version's FDT instead", versionNumber)
    .action((options: ChangeOptions & { fdt?: number }) =>
      options.fdt ? showVersion(options, options.fdt) : listHistory(options),
    );

  fileCommand(files, "compare", "show how two FDT versions of a file differ")
    .argument("<from>", "an FDT version", versionNumber)
    .argument("[to]", "another (default: the latest)", versionNumber)
    .action(compare);
}
