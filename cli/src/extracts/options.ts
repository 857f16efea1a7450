// The options that ADACDC's and ADASEL's commands share.
import type { LogPoint } from "@inverta/api/cdc/v1/extract";
import type { Framing } from "@inverta/sequential";
import { type Command, Option } from "commander";
import type { RangeOptions } from "../commands/log/range-options.ts";
import { UsageError } from "../failure.ts";
import { wholeNumber } from "../options.ts";

export interface FormOptions {
  codePage?: number;
  wideCodePage?: number;
  countBytes?: number;
  framing: Framing;
}

const codePageMax = 65_535;

export function addFormOptions(command: Command): Command {
  return command
    .hook("preAction", () => {
      if (command.opts().ascii && command.getOptionValueSource("codePage") === "cli") {
        throw new UsageError("give only one of --ascii and --code-page");
      }
    })
    .option("--code-page <number>", "of the output's text (default: 37, EBCDIC)", wholeNumber(1, codePageMax))
    .addOption(new Option("--ascii", "the same as --code-page 819").implies({ codePage: 819 }))
    .option("--wide-code-page <number>", "of W fields (default: 4091, UTF-8)", wholeNumber(1, codePageMax))
    .option("--count-bytes <number>", "of MU and PE counts, 1 or 2 (default: 1)", wholeNumber(1, 2))
    .addOption(
      new Option("--framing <framing>", "record words, block words too, or neither")
        .choices(["rdw", "blocked", "none"])
        .default("rdw"),
    );
}

type Point = {
  point:
    | Exclude<LogPoint["point"], { case: "time" }>
    | { case: "time"; value: NonNullable<RangeOptions["fromTime"]> };
};

function pointOf(position?: number, time?: RangeOptions["fromTime"], checkpoint?: string): Point | undefined {
  if (position !== undefined) return { point: { case: "position", value: BigInt(position) } };
  if (time) return { point: { case: "time", value: time } };
  return checkpoint ? { point: { case: "checkpoint", value: checkpoint } } : undefined;
}

export function pointsOf(options: RangeOptions): { start: Point | undefined; end: Point | undefined } {
  return {
    start: pointOf(options.after, options.fromTime, options.afterCheckpoint),
    end: pointOf(options.until, options.untilTime, options.untilCheckpoint),
  };
}
