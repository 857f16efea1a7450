import type { LogItemKind } from "@inverta/api/plog/v1/log_item";
import { type Command, InvalidArgumentError, Option } from "commander";
import { databaseOption, jsonOption, wholeNumber } from "../../options.ts";
import { kindNames, printItems } from "./items.ts";
import { addRangeOptions, type RangeOptions, rangeOf } from "./range-options.ts";
import { connectPlog, copyOption, type LogOptions, openCopy } from "./sources.ts";

interface Options extends LogOptions, RangeOptions {
  copy?: string;
  kind?: LogItemKind[];
  file?: number[];
  isn?: number[];
  records?: boolean;
  follow?: boolean;
}

export function registerPrint(log: Command): void {
  addRangeOptions(
    log.command("print").description("list changes, commits, checkpoints and file events (ADAPLP)"),
  )
    .option("--kind <kinds>", `only these: ${kindNames.join(", ")}`, listOf(parseKind))
    .option("--file <numbers>", "only these files", listOf(wholeNumber(1, 32_000)))
    .option("--isn <numbers>", "only these records", listOf(wholeNumber(1)))
    .option("--records", "also the records before and after, and user data")
    .addOption(new Option("--follow", "wait for new entries").conflicts("copy"))
    .addOption(databaseOption())
    .addOption(copyOption())
    .addOption(jsonOption())
    .action(printLog);
}

async function printLog(options: Options): Promise<void> {
  const { copy, kind = [], file = [], isn = [], records = false, json } = options;
  const request = {
    range: rangeOf(options),
    filter: { kinds: kind, files: file, isns: isn.map(BigInt), contents: records },
  };
  const pages =
    copy === undefined ? (await connectPlog()).printLog(request) : (await openCopy(copy)).print(request);
  await printItems(pages, json);
}

/** Values may be separated by commas, and the option repeated. */
function listOf(parse: (text: string) => number): (text: string, earlier?: number[]) => number[] {
  return (text, earlier = []) => [...earlier, ...text.split(",").map((part) => parse(part.trim()))];
}

function parseKind(text: string): number {
  const kind = kindNames.indexOf(text.toLowerCase()) + 1;
  if (kind === 0) throw new InvalidArgumentError(`The kinds are ${kindNames.join(", ")}.`);
  return kind;
}
