import { type Command, InvalidArgumentError } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import { databaseOption, jsonOption } from "../../options.ts";
import { note, print, printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { counted } from "../../progress.ts";
import { connectUtility } from "../checks/connect.ts";
import type { ListOptions } from "../checks/list-checkpoints.ts";
import { someFilesOption } from "../checks/options.ts";
import { connectPlog, type LogOptions } from "./sources.ts";
import { parseTime, timeText } from "./units.ts";

export function registerCheckpoints(log: Command): void {
  log
    .command("checkpoint")
    .description("write a named checkpoint (C1)")
    .argument("<name>", "one to four characters", parseName)
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(writeCheckpoint);
  log
    .command("checkpoints")
    .description("list the checkpoints of programs and utilities (CPLIST, CPEXLIST, UTICPLIST)")
    .argument("[name]", "only those of this name; * stands for any text")
    .addOption(databaseOption())
    .addOption(someFilesOption())
    .option("--from <time>", "from this date or time on (FROMDATE; UTC if it has no zone)", startOf)
    .option("--to <time>", "through this date or time (TODATE)", endOf)
    .option("--extended", "add the segment, and a program's session and data")
    .addOption(jsonOption())
    .action(async (name: string | undefined, options: ListOptions) => {
      await (await import("../checks/list-checkpoints.ts")).listCheckpoints(name, options);
    });
  log
    .command("delete-checkpoints")
    .description("take old checkpoints off the list; the log keeps its entries (DELCP)")
    .addOption(databaseOption())
    .requiredOption("--to <time>", "through this date or time (TODATE; UTC if it has no zone)", endOf)
    .addOption(yesOption())
    .addOption(jsonOption())
    .action(deleteCheckpoints);
}

/** In microseconds. */
function startOf(text: string): bigint {
  const { seconds, nanos } = parseTime(text);
  return seconds * 1_000_000n + BigInt(Math.floor(nanos / 1000));
}

/** The first microsecond after the day, minute, second or fraction that is written. */
function endOf(text: string): bigint {
  const [time, second, fraction = ""] = /[T ]\d\d:\d\d(:\d\d)?(?:\.(\d{1,6}))?/.exec(text) ?? [];
  const micros = !time ? 86_400e6 : !second ? 60e6 : 10 ** (6 - fraction.length);
  return startOf(text) + BigInt(micros);
}

function parseName(name: string): string {
  if (!/^[!-~]{1,4}$/.test(name))
    throw new InvalidArgumentError("It must be one to four ASCII characters, without blanks.");
  if (name.startsWith("SYN")) throw new InvalidArgumentError("Names that start with SYN are reserved.");
  return name;
}

async function writeCheckpoint(name: string, { db, json }: LogOptions): Promise<void> {
  const { connect } = await import("@inverta/client");
  const { grpc: address, token, home } = await openPlatform();
  await using client = connect({ address, token, home, names: { job: "inverta" } });
  const { response, message } = await client
    .session({ database: db })
    .call({ command: "C1", commandId: name });
  if (response !== 0) throw new Error(`${message} (response ${response})`);
  const { position } = await (await connectPlog()).findPosition({
    database: db,
    point: { case: "checkpoint", value: name },
  });
  if (json) printJson({ db, name, position: String(position) });
  else print(`Wrote checkpoint ${name} at position ${position} of database ${db}.`);
}

async function deleteCheckpoints({
  db,
  to,
  yes,
  json,
}: LogOptions & { to: bigint; yes: boolean }): Promise<void> {
  const chosen = `of database ${db} from before ${timeText(to).replace(".000000", "")}`;
  if (!yes)
    await confirm(
      `Delete the checkpoints ${chosen}? Their names can then no longer be used as points in the log.`,
    );
  // Only archived checkpoints are in the list that can be changed.
  await (await connectPlog()).switchLog({ database: db });
  const { ReportService } = await import("@inverta/api/utilities/v1/report");
  const beforeTime = { seconds: to / 1_000_000n, nanos: Number(to % 1_000_000n) * 1000 };
  const { count } = await (await connectUtility(ReportService)).deleteCheckpoints({
    database: db,
    beforeTime,
  });
  if (json) printJson({ db, deleted: Number(count) });
  else print(`Deleted ${counted(Number(count), "checkpoint")} ${chosen}.`);
  if (count > 0)
    note("The log keeps their entries, so a catalog that is rebuilt from the archive lists them again.");
}
