import { createWriteStream } from "node:fs";
import { access, rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import type { Client } from "@connectrpc/connect";
import type { LogFileService } from "@inverta/api/review/v1/log_files";
import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { jsonOption } from "../../options.ts";
import { isoTime, note, print, printJson, write } from "../../output.ts";
import { connectReview } from "./connect-review.ts";
import { printList } from "./list-output.ts";
import { addFormatOptions, type TableFormat } from "./table-output.ts";

export function registerLogFiles(review: Command): void {
  const log = review.command("log").description("the command logs, summary logs and print files of reports");
  addFormatOptions(log.command("list").description("list the files, and any failure to write them")).action(
    list,
  );
  log
    .command("switch")
    .description("close a report's open files, so that it begins new ones")
    .argument("<report>", "its name")
    .addOption(jsonOption())
    .action(switchFiles);
  log
    .command("fetch")
    .description("copy a file from the service")
    .argument("<file>", 'its name, as "list" gives it')
    .option("--out <path>", "where to put it; - is standard output (default: its name)")
    .addOption(yesOption())
    .action(fetchFile);
}

async function connect(): Promise<Client<typeof LogFileService>> {
  return connectReview((await import("@inverta/api/review/v1/log_files")).LogFileService);
}

async function list(format: TableFormat): Promise<void> {
  const { files, problems } = await (await connect()).listLogFiles({});
  const entries = files.map(({ name, bytes, time, open }) => ({
    name,
    bytes: Number(bytes),
    time: isoTime(time),
    open,
  }));
  if (format.json) printJson({ files: entries, problems });
  else await printList("files", entries, format);
  if (files.length === 0) note("No report has written a file.");
  for (const problem of problems) note(problem);
}

async function switchFiles(name: string, { json }: { json: boolean }): Promise<void> {
  const { closed } = await (await connect()).switchLogFile({ name });
  if (json) printJson({ closed });
  else print(closed.length > 0 ? `Closed ${closed.join(", ")}.` : "It has no open file.");
}

async function fetchFile(name: string, { out = name, yes }: { out?: string; yes: boolean }): Promise<void> {
  const client = await connect();
  async function* contents(): AsyncGenerator<Uint8Array> {
    for await (const { content } of client.fetchLogFile({ name })) yield content;
  }
  if (out === "-") {
    for await (const content of contents()) await write(content);
    return;
  }
  const exists = await access(out).then(
    () => true,
    () => false,
  );
  if (exists && !yes) await confirm(`Replace ${out}?`);
  const draft = `${out}.${process.pid}.part`;
  try {
    // A command log may hold the contents of records.
    await pipeline(contents(), createWriteStream(draft, { flags: "wx", mode: 0o600 }));
    await rename(draft, out);
  } finally {
    await rm(draft, { force: true });
  }
  print(`Wrote ${out}.`);
}
