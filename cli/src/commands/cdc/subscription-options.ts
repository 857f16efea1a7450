import type { MessageInitShape } from "@bufbuild/protobuf";
import type { ChangeSubscriptionRequestSchema } from "@inverta/api/cdc/v1/subscription";
import { type Command, Option } from "commander";
import { UsageError } from "../../failure.ts";
import { anyDatabaseOption, fileOption } from "../../options.ts";
import { parseAge, parseSize } from "../log/units.ts";

interface Scoped {
  /** 0 is each. */
  file: number;
  text: string;
}

export interface DefinitionOptions {
  fields?: Scoped[];
  filter?: Scoped[];
  encoding?: "json" | "protobuf";
  maxSize?: bigint | "none";
  maxAge?: bigint | "none";
  whenFull?: "stall" | "drop";
}

type Definition = Pick<
  MessageInitShape<typeof ChangeSubscriptionRequestSchema>,
  "selections" | "encoding" | "limits"
>;

/** A command for one existing subscription. */
export function subscriptionCommand(cdc: Command, name: string, description: string): Command {
  return cdc
    .command(name)
    .description(description)
    .argument("<name>", "the subscription")
    .addOption(anyDatabaseOption());
}

export function addDefinitionOptions(command: Command): Command {
  return command
    .option(
      "--fields <[file:]names>",
      "publish only these fields, with commas between; '' for all",
      addScoped,
    )
    .option(
      "--filter <[file:]condition>",
      `publish only records that pass, such as "CITY = 'OSLO'"; '' for all`,
      addScoped,
    )
    .addOption(
      new Option("--encoding <form>", "of the messages; at first json").choices(["json", "protobuf"]),
    )
    .option("--max-size <size>", "of the stream, such as 20GiB, or none", parseSize)
    .option("--max-age <age>", "of its messages, such as 7d, or none", parseAge)
    .addOption(
      new Option("--when-full <action>", "wait for the consumers, as at first, or drop the oldest").choices([
        "stall",
        "drop",
      ]),
    );
}

export function addFile(text: string, earlier: number[] = []): number[] {
  return [...earlier, Number(fileOption().parseArg?.(text, undefined))];
}

function addScoped(given: string, earlier: Scoped[] = []): Scoped[] {
  const [, number, text = given] = /^\s*(\d+):(.*)$/s.exec(given) ?? [];
  const [file = 0] = number === undefined ? [] : addFile(number);
  // The second would silently replace the first.
  if (earlier.some((other) => other.file === file))
    throw new UsageError(
      'give --fields and --filter once for each file; join names with commas, and conditions with "and"',
    );
  // One for a file overrides one for all, whichever comes first.
  return file === 0 ? [{ file, text }, ...earlier] : [...earlier, { file, text }];
}

export async function definitionOf(options: DefinitionOptions): Promise<Definition> {
  const { Encoding, WhenFull } = await import("@inverta/api/cdc/v1/subscription");
  const { fields = [], filter = [], encoding, maxSize, maxAge, whenFull } = options;
  return {
    selections: [
      ...fields.map(({ file, text }) => ({ file, fields: text })),
      ...filter.map(({ file, text }) => ({ file, filter: text })),
    ],
    encoding: encoding && { json: Encoding.JSON, protobuf: Encoding.PROTOBUF }[encoding],
    limits: {
      bytesMax: maxSize === "none" ? 0n : maxSize,
      ageSecondsMax:
        maxAge === undefined ? undefined : maxAge === "none" ? 0 : Math.min(Number(maxAge), 2 ** 32 - 1),
      whenFull: whenFull && { stall: WhenFull.STALL, drop: WhenFull.DROP }[whenFull],
    },
  };
}
