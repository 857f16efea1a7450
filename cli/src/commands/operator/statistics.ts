import type { GetStatisticsResponse, Usage } from "@inverta/api/nucleus/v1/operator";
import { type Command, Option } from "commander";
import { isoTime, print, printJson, printTable } from "../../output.ts";
import { type Options, operatorOf, order } from "./clients.ts";

export function registerStatistics(program: Command): void {
  order(
    program,
    "statistics",
    "calls by command and file, counters and high-water marks (DSTAT, DRES, DFILUSE, DTH)",
  )
    .addOption(
      new Option(
        "--reset [parts...]",
        "print them, then start all or these parts again (REFRESHSTATS)",
      ).choices(["commands", "files", "counters", "pools"]),
    )
    .action(async ({ db, json, reset }: Options & { reset?: true | string[] }) => {
      const operator = await operatorOf(db);
      const statistics = reset
        ? (await operator.resetStatistics({ parts: reset === true ? [] : reset })).statistics
        : await operator.getStatistics({});
      if (statistics) show(db, statistics, json);
    });
}

function usageRows(usage: Record<string | number, Usage>): [string, number, number][] {
  return Object.entries(usage)
    .map(([key, { calls, micros }]): [string, number, number] => [
      key,
      Number(calls),
      Number(micros / calls) / 1000,
    ])
    .sort((a, b) => b[1] - a[1]);
}

function show(db: number, statistics: GetStatisticsResponse, json: boolean): void {
  const [started, reset] = [isoTime(statistics.startTime), isoTime(statistics.resetTime)];
  const [commands, files] = [usageRows(statistics.commands), usageRows(statistics.files)];
  const counters = Object.entries(statistics.counters).map(([name, count]): [string, number] => [
    name,
    Number(count),
  ]);
  const pools = statistics.pools.map(({ name, size, used, peak, peakTime }) => ({
    ...{ name, size: Number(size), used: Number(used), peak: Number(peak) },
    peakPercent: Math.round((100 * Number(peak)) / Number(size)),
    peakTime: isoTime(peakTime),
  }));
  if (json) {
    printJson({
      ...{ db, started, reset, pools, counters: Object.fromEntries(counters) },
      commands: commands.map(([command, calls, meanMs]) => ({ command, calls, meanMs })),
      files: files.map(([file, calls, meanMs]) => ({ file: Number(file), calls, meanMs })),
    });
    return;
  }
  const spelled = (name: string): string => name.replace(/[A-Z]/g, " $&").toLowerCase();
  print(`Database ${db}, started ${started}${reset ? `, reset ${reset}` : ""}`);
  const tables = [
    { headings: ["COMMAND", "CALLS", "MEAN MS"], rows: commands },
    { headings: ["FILE", "CALLS", "MEAN MS"], rows: files },
    { headings: ["COUNTER", "COUNT"], rows: counters.map(([name, count]) => [spelled(name), count]) },
    {
      headings: ["POOL", "SIZE", "USED", "HIGHEST", "%", "AT"],
      rows: pools.map(({ name, size, used, peak, peakPercent, peakTime }) => [
        spelled(name),
        size,
        used,
        peak,
        peakPercent,
        peakTime,
      ]),
    },
  ];
  for (const { headings, rows } of tables.filter((table) => table.rows.length > 0)) {
    print();
    printTable(headings, rows);
  }
}
