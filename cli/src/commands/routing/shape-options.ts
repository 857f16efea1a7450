import { type Command, Option } from "commander";
import { wholeNumber } from "../../options.ts";
import { addPart } from "./targets.ts";

export interface ShapeOptions {
  part: ReturnType<typeof addPart>;
  partitionsMax?: number;
  extreme?: boolean;
}

/** The partitions of a file, and the form of its ISNs. */
export function addShapeOptions(command: Command): Command {
  return command
    .requiredOption(
      "--part <HIGH=DB/FILE>",
      "a partition and its highest value, in ascending order; the last may have * for no limit",
      addPart,
    )
    .option(
      "--partitions-max <count>",
      "how many partitions an ISN has room for (default: 255)",
      wholeNumber(1, 255),
    )
    .addOption(new Option("--extreme", "use ISNs of eight bytes").conflicts("partitionsMax"));
}
