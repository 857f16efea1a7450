import type { JsonScalar } from "@inverta/record";
import type { Source } from "../source.ts";
import { ColumnSurvey, cellOf } from "./columns.ts";
import type { Row, Sink } from "./sink.ts";

/** Beyond what RFC 4180 demands, quotes keep outer blanks, and tell empty text from no value. */
const needsQuotes = /^$|^\s|\s$|[",\p{Cc}]/u;

function csvText(value: JsonScalar | undefined): string {
  if (value === null || value === undefined) return "";
  const text = String(value);
  return needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export async function openCsv({ file, layouts }: Source, rows: AsyncIterable<readonly Row[]>): Promise<Sink> {
  const survey = new ColumnSurvey(layouts.values());
  for await (const batch of rows) for (const row of batch) survey.add(row);
  const columns = survey.columns();
  return {
    heading: `${["flag", "file", "isn", ...columns.map(({ name }) => name)].join(",")}\r\n`,
    line(row) {
      let line = `${row.flag},${file},${row.change.isn}`;
      for (const column of columns) line += `,${csvText(cellOf(row, column))}`;
      return `${line}\r\n`;
    },
    warnings: [],
  };
}
