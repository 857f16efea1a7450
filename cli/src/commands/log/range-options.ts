import type { MessageInitShape } from "@bufbuild/protobuf";
import type { ReadLogRequestSchema } from "@inverta/api/plog/v1/plog";
import { type Command, InvalidArgumentError, Option } from "commander";
import { wholeNumber } from "../../options.ts";
import { parseTime } from "./units.ts";

export interface RangeOptions {
  db: number;
  after?: number;
  fromTime?: ReturnType<typeof parseTime>;
  afterCheckpoint?: string;
  until?: number;
  untilTime?: ReturnType<typeof parseTime>;
  untilCheckpoint?: string;
}

export function addStartOptions(command: Command): Command {
  return addRivals(command, [
    new Option("--after <position>", "start after this entry").argParser(wholeNumber(0)),
    new Option("--from-time <time>", "start at this time (ISO 8601; UTC if it has no zone)").argParser(
      parseTime,
    ),
    new Option("--after-checkpoint <name>", "start after the latest checkpoint so named").argParser(notEmpty),
  ]);
}

export function addRangeOptions(command: Command): Command {
  return addRivals(addStartOptions(command), [
    new Option("--until <position>", "end with this entry").argParser(wholeNumber(0)),
    new Option("--until-time <time>", "end before this time").argParser(parseTime),
    new Option("--until-checkpoint <name>", "end with the latest checkpoint so named").argParser(notEmpty),
  ]);
}

function addRivals(command: Command, rivals: Option[]): Command {
  for (const [at, option] of rivals.entries()) {
    command.addOption(option.conflicts(rivals.slice(0, at).map((rival) => rival.attributeName())));
  }
  return command;
}

export function rangeOf(
  options: RangeOptions & { follow?: boolean },
): MessageInitShape<typeof ReadLogRequestSchema> {
  const { db, after, fromTime, afterCheckpoint = "", until, untilTime, untilCheckpoint = "" } = options;
  return {
    database: db,
    follow: options.follow ?? false,
    afterPosition: after === undefined ? undefined : BigInt(after),
    untilPosition: until === undefined ? undefined : BigInt(until),
    fromTime,
    untilTime,
    afterCheckpoint,
    untilCheckpoint,
  };
}

/** An unset shell variable would otherwise choose the whole log. */
function notEmpty(name: string): string {
  if (name === "") throw new InvalidArgumentError("It must not be empty.");
  return name;
}
