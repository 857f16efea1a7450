import type { ReportDefinition } from "./definition.ts";

/** The reports that start with the service, for every database. */
export const suppliedReports: readonly ReportDefinition[] = [
  {
    name: "Summary Report by File",
    description: "Commands, I/Os and time for each file and command code",
    keys: ["FILE", "FILENAME", "CMD"],
    values: [
      { field: "IOS", functions: ["SUM", "AVG"] },
      { field: "COMMANDS", functions: ["SUM"] },
      { field: "ADADURA", functions: ["SUM", "AVG"] },
      { field: "CMDRESP", functions: ["SUM", "AVG"] },
    ],
  },
];
