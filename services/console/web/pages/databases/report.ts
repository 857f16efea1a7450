import { Counting, type DatabaseReport, type FileReport } from "@inverta/api/utilities/v1/report";
import { api } from "../../api/clients.ts";
import { type Read, useRead } from "../../api/reading.ts";
import { useDatabase } from "../../shell/address.ts";

export interface Report {
  database: DatabaseReport | undefined;
  files: FileReport[];
}

/** Counting a large file reads all of it, so that is done only for one that is asked for. */
export function useReport(file?: number): Read<Report> {
  const database = useDatabase();
  const request = file ? { database, files: [file] } : { database, counting: Counting.LIMITED };
  return useRead(
    ["report", request],
    async (options) => {
      const report: Report = { database: undefined, files: [] };
      for await (const { part } of api.report.reportDatabase(request, options)) {
        if (part.case === "database") report.database = part.value;
        if (part.case === "file") report.files.push(part.value);
      }
      return report;
    },
    { timeoutMs: 60_000 },
  );
}
