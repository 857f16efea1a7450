import { parseArgs } from "node:util";
import { formatTable } from "@inverta/cli/output";
import { withTemporaryPlatform } from "@inverta/local";
import { Bench } from "./bench.ts";
import { type Case, cases } from "./cases/index.ts";
import { type Round, type Summary, summarize } from "./measure.ts";

interface Result {
  name: string;
  ours: number;
  baseline: number;
  unit: string;
  ratio: number;
  goal: number | undefined;
  baselineConnections: number | undefined;
  details: { ours: Summary; baseline: Summary };
}

const usage = `usage: npm run bench -- [${Object.keys(cases).join("|")}]... [--json] [--records N] [--seconds N] [--rounds N]`;
/** The JavaScript compiler needs about eight seconds to settle. */
const warmUpRounds = 2;

function readArguments(): {
  names: string[];
  json: boolean;
  records: number;
  roundMs: number;
  rounds: number;
} {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: {
        json: { type: "boolean", default: false },
        records: { type: "string", default: "200000" },
        seconds: { type: "string", default: "4" },
        rounds: { type: "string", default: "3" },
      },
    });
    const unknown = positionals.find((name) => !Object.hasOwn(cases, name));
    if (unknown) throw new Error(`there is no case "${unknown}"`);
    const numbers = {
      records: Number(values.records),
      roundMs: Number(values.seconds) * 1000,
      rounds: Number(values.rounds),
    };
    if (!Object.values(numbers).every((value) => Number.isInteger(value) && value > 0))
      throw new Error("numbers must be above 0");
    const isChosen = (name: string): boolean =>
      positionals.includes(name) || (name.startsWith("partitioned-") && positionals.includes("partitioned"));
    return {
      names: Object.keys(cases).filter((name) => positionals.length === 0 || isChosen(name)),
      json: values.json,
      ...numbers,
    };
  } catch (error) {
    console.error(`${(error as Error).message}\n${usage}`);
    process.exit(2);
  }
}

async function runCase(bench: Bench, name: string, { unit, goal, isLatency, open }: Case): Promise<Result> {
  console.error(`${name}: preparing and warming up`);
  const contest = await open(bench);
  await contest.warmUp?.();
  const measured = { ours: [] as Round[], baseline: [] as Round[] };
  for (let number = contest.warmUp ? 1 : 1 - warmUpRounds; number <= rounds; number++) {
    for (const which of ["ours", "baseline"] as const) {
      const done = await contest[which]();
      if (number > 0) measured[which].push(done);
    }
  }
  await contest.finish?.();

  const summary = (which: keyof typeof measured): Summary => summarize(measured[which], isLatency ?? false);
  const details = { ours: summary("ours"), baseline: summary("baseline") };
  const [ours, baseline] = [details.ours.median, details.baseline.median];
  const ratio = Number((isLatency ? baseline / ours : ours / baseline).toFixed(2));
  console.error(`${name}: ${ours} against ${baseline} ${unit}, a ratio of ${ratio}`);
  return {
    name,
    ours,
    baseline,
    unit,
    ratio,
    goal,
    baselineConnections: contest.baselineConnections,
    details,
  };
}

function tableOf(results: Result[]): string {
  const side = ({ median, lowest, highest, p50Ms, p99Ms }: Summary): (string | number)[] => [
    median,
    `${lowest}-${highest}`,
    `${p50Ms}/${p99Ms}`,
  ];
  return formatTable(
    [
      "CASE",
      "UNIT",
      "RATIO",
      "GOAL",
      "OURS",
      "SPREAD",
      "P50/P99 MS",
      "BASELINE",
      "SPREAD",
      "P50/P99 MS",
      "POOL",
    ],
    results.map(({ name, unit, ratio, goal, details, baselineConnections }) => [
      ...[name, unit, ratio, goal],
      ...side(details.ours),
      ...side(details.baseline),
      baselineConnections,
    ]),
  );
}

const { names, json, records, roundMs, rounds } = readArguments();
const results = await withTemporaryPlatform(async (home) => {
  await using bench = await Bench.open(home, { records, roundMs });
  const done: Result[] = [];
  for (const name of names) done.push(await runCase(bench, name, cases[name] as Case));
  return done;
});
console.log(json ? JSON.stringify({ cases: results }) : tableOf(results));
