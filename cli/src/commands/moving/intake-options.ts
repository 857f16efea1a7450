// The flags that say which records of an input count, and what the user is told of the others.
import { access, constants } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import type { InputReport } from "@inverta/api/utilities/v1/utilities";
import type { Command } from "commander";
import { UsageError } from "../../failure.ts";
import { wholeNumber } from "../../options.ts";
import { note } from "../../output.ts";
import { counted } from "../../progress.ts";
import { printable } from "../../terminal.ts";
import { withOutputs } from "./local-files.ts";

export interface IntakeFlags {
  skip?: number;
  count?: number;
  maxRejects?: number;
  rejectFile?: string;
}

const rejectsMax = 100_000;
const shownMax = 10;

export function addIntakeOptions(command: Command): Command {
  return command
    .option("--skip <count>", "pass over the first records (SKIPREC)", wholeNumber(0))
    .option("--count <count>", "read at most so many records (NUMREC)", wholeNumber(0))
    .option(
      "--max-rejects <count>",
      "leave out up to so many faulty records, instead of failing",
      wholeNumber(0, rejectsMax),
    )
    .option(
      "--reject-file <path>",
      "where they go, with the reasons in PATH.txt (default: the input's name with .rejects)",
    );
}

export class LocalIntake {
  readonly request: { skip: bigint; count: bigint | undefined; rejectsMax: number };
  readonly #path: string;

  private constructor({ skip = 0, count, maxRejects = 0 }: IntakeFlags, path: string) {
    this.request = {
      skip: BigInt(skip),
      count: count === undefined ? undefined : BigInt(count),
      rejectsMax: maxRejects,
    };
    this.#path = path;
  }

  /** Fails now, not after the load, if rejects could not be written. */
  static async of(
    flags: IntakeFlags,
    inputPath = "-",
    isCompressed = /\.cmp$/i.test(inputPath),
  ): Promise<LocalIntake> {
    if (flags.rejectFile !== undefined && !flags.maxRejects)
      throw new UsageError("--reject-file needs --max-rejects");
    // The extension stays last, so that the file loads as its input did.
    const usual =
      inputPath === "-"
        ? "rejects"
        : inputPath.replace(/(\.[^./\\]+)?$/, isCompressed ? ".rejects.jsonl" : ".rejects$1");
    const path = flags.rejectFile ?? usual;
    if ([path, `${path}.txt`].some((each) => resolve(each) === resolve(inputPath)))
      throw new UsageError("the reject file would replace the input");
    if (flags.maxRejects) await access(dirname(path), constants.W_OK);
    return new LocalIntake(flags, path);
  }

  /** Writes the reject files and the warnings. Returns the part of the JSON result that is about them. */
  async deliver(report: InputReport | undefined): Promise<object> {
    const { conditionCode = 0, notes = [], rejects = [], rejectedData = new Uint8Array() } = report ?? {};
    for (const line of notes) note(`inverta: note: ${printable(line)}`);
    if (rejects.length === 0) return { conditionCode, rejected: 0, notes };
    const reasons = rejects.map(({ message }) => printable(message));
    for (const line of reasons.slice(0, shownMax)) note(`inverta: rejected: ${line}`);
    await withOutputs([this.#path, `${this.#path}.txt`], async ([data, text]) => {
      await data?.(rejectedData);
      await text?.(Buffer.from(`${reasons.join("\n")}\n`));
    });
    note(
      `inverta: warning: left out ${counted(rejects.length, "record")}: see ${this.#path} and its .txt (condition code 4)`,
    );
    return { conditionCode, rejected: rejects.length, notes, rejectFile: this.#path };
  }
}
