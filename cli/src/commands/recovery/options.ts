import type { MessageInitShape } from "@bufbuild/protobuf";
import type { LogPointSchema } from "@inverta/api/utilities/v1/recovery";
import { type Command, Option } from "commander";
import { filesOption } from "../../options.ts";
import { addRangeOptions, type RangeOptions } from "../log/range-options.ts";

type LogPoint = MessageInitShape<typeof LogPointSchema>;

/** Gives a list of numbers, or undefined. */
export function fileListOption(flags: string, description: string): Option {
  const { parseArg } = filesOption();
  return new Option(flags, description).argParser(parseArg as (text: string, earlier: number[]) => number[]);
}

/** The log's own options for an end. */
export function addEndOptions(command: Command): Command {
  for (const option of addRangeOptions(command.createCommand()).options)
    if (option.name().startsWith("until")) command.addOption(option);
  return command;
}

export function historyOption(): Option {
  return new Option("--history <id>", "the history to follow, where restores have forked the log");
}

export function startOf({ after, fromTime, afterCheckpoint }: RangeOptions): LogPoint | undefined {
  return pointOf(after, fromTime, afterCheckpoint);
}

export function endOf({ until, untilTime, untilCheckpoint }: RangeOptions): LogPoint | undefined {
  return pointOf(until, untilTime, untilCheckpoint);
}

function pointOf(
  position?: number,
  time?: RangeOptions["fromTime"],
  checkpoint?: string,
): LogPoint | undefined {
  if (position !== undefined) return { point: { case: "position", value: BigInt(position) } };
  if (time) return { point: { case: "time", value: time } };
  return checkpoint === undefined ? undefined : { point: { case: "checkpoint", value: checkpoint } };
}
