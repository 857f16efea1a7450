import { accountsFile, type DemoFile, jsonLines, staffFile } from "@inverta/demo-data";
import { formatFdt, parseFdt } from "@inverta/fdt";
import { nucleusOf } from "../nucleus.ts";
import type { Platform } from "../platform.ts";
import { loadRecords } from "../utilities.ts";

/** High numbers, to keep out of the way of the user's own files. */
export const staffFileNumber = 901;

const recordCount = 1000;
const files = new Map<number, DemoFile>([
  [staffFileNumber, staffFile],
  [902, accountsFile],
]);

/** Defines and loads the generated files in database 1, unless they are there. Returns a line that names them. */
export async function addDemoFiles(platform: Platform): Promise<string> {
  const nucleus = await nucleusOf(platform, 1);
  const existing = (await nucleus.listFiles({})).files;
  for (const [file, demo] of files) {
    const found = existing.find(({ definition }) => definition?.file === file);
    const fdt = formatFdt(parseFdt(demo.fdt));
    if (found && (found.definition?.name !== demo.name || found.definition.fdt !== fdt)) {
      throw new Error(
        `the demo uses file ${file} of database 1, but that is your own file ${found.definition?.name}`,
      );
    }
    if (!found) await nucleus.defineFile({ file, name: demo.name, fdt });
    if (!found?.topIsn) await loadRecords(platform, { database: 1, file }, jsonLines(demo, recordCount));
  }
  return [...files].map(([file, { name }]) => `${file} ${name}`).join(" and ");
}
