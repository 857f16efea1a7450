import type { Command } from "commander";
import { isoTime, note } from "../../output.ts";
import { printList } from "./list-output.ts";
import { connectReports, stateName } from "./report-client.ts";
import { addFormatOptions, type TableFormat } from "./table-output.ts";

export function registerListings(review: Command): void {
  addFormatOptions(review.command("list"))
    .description("list the defined reports")
    .argument("[pattern]", 'a name in which * stands for any text, such as "Worst*"')
    .action(list);
  addFormatOptions(review.command("status"))
    .description("list the started reports, with their state and memory")
    .action(status);
  addFormatOptions(review.command("fields"))
    .description("list the fields that reports can use")
    .argument("[pattern]", 'a name, alias or category, such as "HOLD*" or Caller')
    .action(fields);
}

async function list(pattern: string | undefined, format: TableFormat): Promise<void> {
  const { reports } = await (await connectReports()).listReports({ pattern });
  if (reports.length === 0) note("No report matches; * stands for any text.");
  const entries = reports.map(({ definition, state, supplied, edited }) => ({
    name: definition?.name ?? "",
    state: stateName(state),
    db: definition?.database ?? "",
    origin: (edited && "edited") || (supplied ? "supplied" : "saved"),
    description: definition?.description ?? "",
  }));
  await printList("reports", entries, format);
}

async function status(format: TableFormat): Promise<void> {
  const { reports } = await (await connectReports()).listStartedReports({});
  if (reports.length === 0) note("No report is started.");
  const entries = reports.map((report) => ({
    name: report.name,
    state: stateName(report.state),
    db: String(report.database || "ALL"),
    since: isoTime(report.since),
    rows: Number(report.rows),
    bytes: Number(report.bytes),
    bytesMax: Number(report.bytesMax),
    full: report.full,
    dropped: Number(report.droppedCommands),
    restarts: report.restarts,
    rules: report.rules,
  }));
  await printList("reports", entries, format);
}

async function fields(pattern: string | undefined, format: TableFormat): Promise<void> {
  const listed = await (await connectReports()).listFields({ pattern });
  if (listed.fields.length === 0) note("No field matches; * stands for any text.");
  const entries = listed.fields.map(({ name, aliases, category, numeric, description }) => ({
    name,
    aliases: aliases.join(" "),
    category,
    numeric,
    description,
  }));
  await printList("fields", entries, format);
}
