import { InvalidArgumentError, Option } from "commander";
import { print, printJson, printTable } from "../../output.ts";
import { type TableFormat, tableCsv } from "./table-output.ts";

export type Entry = Record<string, string | number | boolean | null>;

/** Prints entries that have the same keys. JSON has them under `name`; headings are the keys in capitals. */
export async function printList(
  name: string,
  entries: Entry[],
  format: TableFormat,
  withHeadings = true,
): Promise<void> {
  if (format.json) return printJson({ [name]: entries });
  const keys = Object.keys(entries[0] ?? {});
  if (keys.length === 0) return;
  const headings = keys.map((key) => key.replace(/(?<=[a-z])[A-Z]/g, "_$&").toUpperCase());
  const lines = entries.map((entry) =>
    Object.values(entry).map((value) => (typeof value === "boolean" ? (value ? "yes" : "no") : value)),
  );
  if (!format.csv) return printTable(headings, lines);

  const { create } = await import("@bufbuild/protobuf");
  const { ReportTableSchema } = await import("@inverta/api/review/v1/review");
  const table = create(ReportTableSchema, {
    columns: headings.map((heading) => ({ name: heading })),
    rows: lines.map((line) => ({
      cells: line.map((value) => ({
        value:
          typeof value === "number"
            ? { case: "number" as const, value }
            : { case: "text" as const, value: value ?? "" },
      })),
    })),
  });
  const csv = tableCsv(table);
  print(withHeadings ? csv : csv.slice(csv.indexOf("\n") + 1));
}

export interface Time {
  seconds: bigint;
  nanos: number;
}

/** Gives `from` or `to`. A date alone stands for the start of that day, or for `to` its end. */
export function timeOption(name: "from" | "to", help: string): Option {
  return new Option(`--${name} <time>`, `${help}: 2031-05-20, or 2031-05-20T14:30, in UTC`).argParser(
    (text): Time => {
      const [, date, time, zone] =
        /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/i.exec(text) ?? [];
      const ms = Date.parse(`${date}T${time ?? (name === "to" ? "23:59:59.999" : "00:00")}${zone ?? "Z"}`);
      // Date.parse takes February 30 for a day in March.
      if (!(ms >= 0) || !new Date(`${date}`).toISOString().startsWith(`${date}`)) {
        throw new InvalidArgumentError("It must be a time such as 2031-05-20 or 2031-05-20T14:30+02:00.");
      }
      return { seconds: BigInt(Math.floor(ms / 1000)), nanos: (ms % 1000) * 1e6 };
    },
  );
}
