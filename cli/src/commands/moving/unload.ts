import { type Command, InvalidArgumentError, Option } from "commander";
import { databaseOption, fileOption, jsonOption, wholeNumber } from "../../options.ts";
import { note, print, printJson } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { counted, withProgress } from "../../progress.ts";
import { cipherCodeOf, cipherCodeOption } from "../../secret.ts";
import { utilitiesOf } from "../../utilities.ts";
import { addFormOptions, type FormFlags, formOf, isBinary } from "./form-options.ts";
import { outOption, refuseBinaryOnTerminal, withOutputs } from "./local-files.ts";

type Flags = FormFlags & {
  db: number;
  file: number;
  out: string;
  order?: string;
  eachValue?: boolean;
  select?: string;
  value?: string;
  valueHex?: Buffer;
  startIsn?: number;
  count?: number;
  isnList?: string;
  cipherCodeFile?: string;
  json: boolean;
};

function parseHex(text: string): Buffer {
  if (/^(?:[\da-f]{2})+$/i.test(text)) return Buffer.from(text, "hex");
  throw new InvalidArgumentError("It must be pairs of hexadecimal digits.");
}

async function unload(flags: Flags): Promise<void> {
  const { db, file, out, order, eachValue, select, value, valueHex, startIsn = 0, count, isnList } = flags;
  const form = formOf(flags, "output", out);
  refuseBinaryOnTerminal(out, isBinary(form));
  const utilities = await utilitiesOf(await openPlatform());
  const result = { db, file, unloaded: 0, position: "", job: 0, conditionCode: 0 };
  await withOutputs([out, isnList], ([append, appendIsns]) =>
    withProgress(
      () => `Unloaded ${counted(result.unloaded, "record")}…`,
      async () => {
        const parts = utilities.unload({
          ...{
            database: db,
            file,
            form,
            order,
            eachValue,
            cipherCode: await cipherCodeOf(flags),
            searchBuffer: select,
            listIsns: isnList !== undefined,
          },
          values: valueHex
            ? { case: "valueBuffer", value: valueHex }
            : value === undefined
              ? undefined
              : { case: "valueText", value },
          startIsn: BigInt(startIsn),
          count: count === undefined ? undefined : BigInt(count),
        });
        for await (const { data, recordCount, isns, position, jobId, warnings } of parts) {
          await append?.(data);
          if (isns.length > 0) await appendIsns?.(Buffer.from(`${isns.join("\n")}\n`));
          for (const line of warnings) note(`inverta: warning: ${line} (condition code 4)`);
          result.unloaded += recordCount;
          Object.assign(result, {
            position: String(position),
            job: Number(jobId),
            conditionCode: warnings.length > 0 ? 4 : 0,
          });
        }
      },
    ),
  );
  if (out === "-" || isnList === "-") return;
  if (flags.json) printJson(result);
  else print(`Unloaded ${counted(result.unloaded, "record")} of file ${file} to ${out}.`);
}

export function registerUnload(program: Command): void {
  const command = program
    .command("unload")
    .description("write out a file's records, by default as JSON lines in ISN order (ADAULD)")
    .addOption(databaseOption())
    .addOption(fileOption())
    .addOption(cipherCodeOption())
    .addOption(outOption())
    .option("--order <order>", "isn, physical, or a descriptor (SORTSEQ; default: isn)")
    .option("--each-value", "under a descriptor, a record comes once for each value that it has (MU, NU)")
    .option("--select <search-buffer>", "only the records that meet it, such as AE,5. (SELCRIT)")
    .option("--value <text>", "its value buffer (SELVAL)")
    .addOption(
      new Option("--value-hex <bytes>", "the same in hexadecimal, as in a direct call")
        .argParser(parseHex)
        .conflicts("value"),
    )
    .option("--start-isn <isn>", "leave out lower ISNs (STARTISN)", wholeNumber(1, 2 ** 32))
    .option("--count <count>", "write at most so many records (NUMREC)", wholeNumber(0))
    .option("--isn-list <path>", "also write their ISNs, for mass-update --delete-list (DDISN)")
    .addOption(jsonOption());
  addFormOptions(command, "output").action(unload);
}
