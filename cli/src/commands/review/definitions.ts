import { userInfo } from "node:os";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { formatTable, note, print } from "../../output.ts";
import { addDefinitionFlags, applyFlags, type DefinitionFlags } from "./definition-flags.ts";
import { start } from "./lifecycle.ts";
import { connectReports, reportHelp, stateName } from "./report-client.ts";

interface SaveOptions {
  replace?: boolean;
  start?: boolean;
}

export function registerDefinitions(review: Command): void {
  const command = (name: string, description: string, help = reportHelp): Command =>
    review.command(name).description(description).argument("<report>", help);
  const saving = (added: Command): Command =>
    added.option("--replace", "replace a report of that name").option("--start", "start it too");

  command("describe", "show a report's definition").action(describe);
  addDefinitionFlags(saving(command("define", "define a report", "its name"))).action(define);
  addDefinitionFlags(command("edit", "change a definition, such as its database")).action(edit);
  addDefinitionFlags(
    saving(command("copy", "copy a definition, with changes").argument("<copy>", "the copy's name")),
  ).action(copy);
  command("delete", "delete a definition, or undo the edits of a supplied one")
    .addOption(yesOption())
    .action(remove);
  command("export", "print a definition as JSON").action(async (name: string) => {
    const { formatDefinition } = await import("./definition-file.ts");
    print(formatDefinition(await definitionOf(name)));
  });
  saving(review.command("import"))
    .description("save a definition from a JSON file")
    .argument("<path>", "what export printed; - is standard input")
    .action(async (path: string, options: SaveOptions) => {
      const { readDefinition } = await import("./definition-file.ts");
      await save(await readDefinition(path), options);
    });
}

async function definitionOf(name: string): Promise<ReportDefinition> {
  const { report } = await (await connectReports()).getReport({ name });
  if (!report?.definition) throw new Error("the review service sent no definition");
  return report.definition;
}

/** A container may run under a user ID that has no name. */
function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return "";
  }
}

async function save(definition: ReportDefinition, options: SaveOptions): Promise<void> {
  const client = await connectReports();
  const { report } = await client.saveReport({
    definition: { ...definition, savedBy: userName() },
    replace: options.replace,
  });
  const name = report?.definition?.name ?? definition.name;
  print(`Saved "${name}".`);
  if (report && stateName(report.state) !== "defined") {
    note("It goes on as it was started. For the change to count, close it with --stop and start it again.");
  }
  if (options.start) await start(name, {});
}

async function define(name: string, flags: DefinitionFlags & SaveOptions): Promise<void> {
  if (flags.fields === undefined && !flags.detail) throw new UsageError("a report needs --fields");
  const { create } = await import("@bufbuild/protobuf");
  const { ReportDefinitionSchema } = await import("@inverta/api/review/v1/report_definition");
  const definition = create(ReportDefinitionSchema, { name });
  await applyFlags(definition, flags);
  await save(definition, flags);
}

async function edit(name: string, flags: DefinitionFlags): Promise<void> {
  if (Object.keys(flags).length === 0) throw new UsageError("name a change, such as --rules or --db");
  const definition = await definitionOf(name);
  await applyFlags(definition, flags);
  await save(definition, { replace: true });
}

async function copy(name: string, copyName: string, flags: DefinitionFlags & SaveOptions): Promise<void> {
  const definition = { ...(await definitionOf(name)), name: copyName };
  // A copy is usually made for one question, and should not run for ever unasked.
  await applyFlags(definition, { autoStart: false, ...flags });
  await save(definition, flags);
}

async function remove(givenName: string, { yes }: { yes: boolean }): Promise<void> {
  const { name } = await definitionOf(givenName);
  if (!yes) await confirm(`Delete the definition of "${name}"?`);
  const { reverted } = await (await connectReports()).deleteReport({ name });
  print(reverted ? `"${name}" is as it was supplied again.` : `Deleted "${name}".`);
}

async function describe(name: string): Promise<void> {
  const { report } = await (await connectReports()).getReport({ name });
  if (!report?.definition) return;
  const { formatFields } = await import("@inverta/review/reports");
  const { formatDefinition } = await import("./definition-file.ts");
  const { definition, columns, state } = report;
  const options = Object.entries(JSON.parse(formatDefinition(definition)).options ?? {});
  const lines = [
    ["Report", definition.name],
    ["Description", definition.description],
    ["Type", `${definition.client ? "client " : ""}${definition.detail ? "detail" : "summary"}`],
    ["Database", definition.database],
    ["State", stateName(state)],
    ["Fields", formatFields(definition.fields)],
    ["Columns", columns.join(" ")],
    ["Rules", definition.rules],
    ["Options", options.map(([key, value]) => `${key}=${JSON.stringify(value)}`).join(" ")],
    ["Saved by", definition.savedBy],
  ];
  print(
    formatTable(
      [],
      lines.filter(([, value]) => value),
    ),
  );
}
