import { Naming } from "@inverta/record";
import { checkGenerated, companionFiles } from "../generated/companions.ts";
import { type Column, columnsOf, rowBytesOf } from "../layout/columns.ts";
import { dataNameOf, isFlat, type OutputLayout } from "../layout/model.ts";
import { planLayout } from "../layout/plan-layout.ts";
import { survey } from "../layout/survey.ts";
import type { RowWriter, Sink, SinkRequest } from "./contract.ts";
import { csvWriter } from "./csv.ts";
import { fixedWriter } from "./fixed.ts";
import { jsonLinesWriter } from "./json-lines.ts";
import { RowWatch } from "./row-watch.ts";

async function rowWriter(layout: OutputLayout, columns: Column[], request: SinkRequest): Promise<RowWriter> {
  const watch = new RowWatch(layout, (exception) => request.onException(exception));
  switch (layout.format) {
    case "fixed":
      return fixedWriter(layout, rowBytesOf(columns) + layout.lineEnd.length, watch);
    case "csv":
      return csvWriter(layout, columns, watch);
    case "parquet":
      return (await import("./parquet.ts")).parquetWriter(layout, watch);
    case "jsonl": {
      const naming = request.namings?.get(Math.max(...request.layouts.keys()));
      return jsonLinesWriter(layout, naming && !layout.options.shortNames ? naming : Naming.short, watch);
    }
  }
}

/** Throws an InputError for options that do not suit the file or the format. */
export async function openSink(request: SinkRequest): Promise<Sink> {
  const layout = planLayout(request);
  checkGenerated(layout);
  const { format, options, lineEnd, warnings } = layout;
  if (!options.frozen && format !== "jsonl") await survey(layout, request.survey());
  const columns = isFlat(format) ? columnsOf(layout) : [];
  return {
    dataName: dataNameOf(layout),
    ...(format === "fixed" && { rowBytes: rowBytesOf(columns) + lineEnd.length }),
    companions: companionFiles(layout, columns),
    warnings,
    ...(await rowWriter(layout, columns, request)),
  };
}
