import type { ReportAction, StartedReport } from "@inverta/api/review/v1/review";
import type { Command } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { print } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { connectReports, databaseOrAllOption, reportHelp } from "./report-client.ts";

export function registerLifecycle(review: Command): void {
  const command = (name: string, description: string): Command =>
    review.command(name).description(description).argument("<report>", reportHelp);

  command("start", "start a report")
    .addOption(databaseOrAllOption("in place of the definition's database"))
    .option("--rules <rules>", 'in place of its rules, as in "NATPROG EQ PAYROLL"')
    .action(start);
  command("suspend", "stop counting, and keep the rows").action(async (name: string) => {
    print(`Suspended "${(await control(name, "SUSPEND"))?.name}".`);
  });
  command("resume", "count again after a suspension").action(async (name: string) => {
    print(`Resumed "${(await control(name, "RESUME"))?.name}".`);
  });
  command("refresh", "discard the rows and begin again")
    .addOption(yesOption())
    .action(async (name: string, { yes }: { yes: boolean }) => {
      if (!yes) await confirm(`Discard the rows of "${name}"?`);
      print(`Refreshed "${(await control(name, "REFRESH"))?.name}".`);
    });
  command("close", "send the rows to the report's history and files, and begin again if it has Restart")
    .option("--stop", "do not begin again")
    .action(async (name: string, { stop }: { stop?: boolean }) => {
      const report = await control(name, stop ? "STOP" : "CLOSE");
      print(report ? `Closed "${report.name}", and began again; --stop would end it.` : `Closed "${name}".`);
    });
  command("purge", "discard the rows and end the report; its definition stays")
    .addOption(yesOption())
    .action(async (name: string, { yes }: { yes: boolean }) => {
      if (!yes) await confirm(`End "${name}" and discard its rows?`);
      await control(name, "PURGE");
      print(`Purged "${name}".`);
    });
}

export async function start(name: string, { db, rules }: { db?: number; rules?: string }): Promise<void> {
  // This throws for a database that does not exist, which Review would wait for in silence.
  if (db) (await openPlatform()).address("nucleus", db);
  const { report } = await (await connectReports()).startReport({ name, database: db, rules });
  const place = report?.database ? `database ${report.database}` : "all databases";
  print(`Started "${report?.name}" for ${place}${report?.rules ? `, where ${report.rules}` : ""}.`);
}

async function control(name: string, action: keyof typeof ReportAction): Promise<StartedReport | undefined> {
  const { ReportAction } = await import("@inverta/api/review/v1/review");
  return (await (await connectReports()).controlReport({ name, action: ReportAction[action] })).report;
}
