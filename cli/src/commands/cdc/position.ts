import { type Command, Option } from "commander";
import { confirm, yesOption } from "../../confirm.ts";
import type { Positions } from "../../extracts/named-run.ts";
import { pointsOf } from "../../extracts/options.ts";
import { UsageError } from "../../failure.ts";
import { databaseOption, jsonOption } from "../../options.ts";
import { print, printJson, printTable } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { addStartOptions, type RangeOptions } from "../log/range-options.ts";

export function register(cdc: Command): void {
  const position = cdc
    .command("position")
    .description("manage the named positions from which extracts continue");
  position
    .command("list")
    .description("list the positions")
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(list);
  const starts = ["after", "fromTime", "afterCheckpoint"];
  addStartOptions(
    position.command("reset <name>").description("choose where the next extract starts (RESETTXF)"),
  )
    .addOption(
      new Option("--to <end>", "the oldest entry that the log holds, or the next")
        .choices(["start", "now"])
        .conflicts(starts),
    )
    .addOption(databaseOption())
    .addOption(yesOption())
    .action(reset);
  position
    .command("delete <name>")
    .description("remove a position, so that the log is no longer kept for it")
    .addOption(databaseOption())
    .addOption(yesOption())
    .action(remove);
}

async function connect(): Promise<Positions> {
  const [{ ExtractPositionService }, { connectTo }, platform] = await Promise.all([
    import("@inverta/api/cdc/v1/extract_position"),
    import("@inverta/service/client"),
    openPlatform(),
  ]);
  return connectTo(ExtractPositionService, platform.address("cdc"), platform.token);
}

async function list({ db: database, json }: { db: number; json: boolean }): Promise<void> {
  const [service, { settleIfPublished }] = await Promise.all([
    connect(),
    import("../../extracts/named-run.ts"),
  ]);
  for (const position of (await service.listPositions({ database })).positions)
    await settleIfPublished(service, position);
  const positions = (await service.listPositions({ database })).positions.map(
    ({ name, files, history, position, lastRunTime, prepared, problem }) => ({
      name,
      files,
      history,
      position: String(position),
      lastRun: lastRunTime ? new Date(Number(lastRunTime.seconds) * 1000).toISOString() : null,
      unsettledOutput: prepared?.output ?? null,
      problem,
    }),
  );
  if (json) return printJson({ positions });
  printTable(
    ["NAME", "FILES", "POSITION", "LAST RUN", "PROBLEM"],
    positions.map(({ name, files, position, lastRun, unsettledOutput, problem }) => [
      name,
      files.join() || "all",
      BigInt(position),
      lastRun,
      problem || (unsettledOutput && `the run for ${unsettledOutput} has not finished`),
    ]),
  );
}

async function reset(
  name: string,
  options: RangeOptions & { to?: "start" | "now"; yes: boolean },
): Promise<void> {
  const { start } = pointsOf(options);
  if (!start && !options.to)
    throw new UsageError("say where to, with --after, --from-time, --after-checkpoint or --to");
  if (!options.yes)
    await confirm(`Reset position ${name}, so that its next extract may skip or repeat changes?`);
  const service = await connect();
  const { position } = await service.resetPosition({
    database: options.db,
    name,
    start,
    toEnd: options.to === "now",
  });
  print(`The next extract of ${name} starts after position ${position?.position}.`);
}

async function remove(name: string, { db, yes }: { db: number; yes: boolean }): Promise<void> {
  if (!yes) await confirm(`Delete position ${name}?`);
  await (await connect()).deletePosition({ database: db, name });
  print(`Deleted position ${name}.`);
}
