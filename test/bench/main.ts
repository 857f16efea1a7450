import { parseArgs } from "node:util";
import { formatTable } from "@inverta/cli/output";
import { withTemporaryPlatform } from "@inverta/local";
import { type Case, cases } from "./cases.ts";
import { type Bench, loadBothSides, openPool } from "./data.ts";
import { type Round, runRound, type Side, type Summary, summarize } from "./measure.ts";

interface Result {
  name: string;
  ours: number;
  baseline: number;
  unit: string;
  ratio: number;
  baselineConnections: number;
  details: { ours: Summary; baseline: Summary };
}

const usage = `usage: npm run bench -- [${Object.keys(cases).join("|")}]... [--json] [--records N] [--seconds N] [--rounds N]`;
const sessions = 32;
const poolSizes = [1, 2, 4, 8, 16, 32];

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
    return {
      names: positionals.length > 0 ? [...new Set(positionals)] : Object.keys(cases),
      json: values.json,
      ...numbers,
    };
  } catch (error) {
    console.error(`${(error as Error).message}\n${usage}`);
    process.exit(2);
  }
}

async function runCase(bench: Bench, name: string, { unit, ...sides }: Case): Promise<Result> {
  const counted = { ours: 0, baseline: 0 };
  const round = async (which: keyof typeof counted, side: Side, durationMs: number): Promise<Round> => {
    const done = await runRound(side, sessions, durationMs);
    counted[which] += done.operations;
    return done;
  };

  console.error(`${name}: warming up, and finding the baseline's best pool size`);
  let best = { connections: 0, perSecond: 0 };
  for (const connections of poolSizes) {
    await using trial = openPool(bench, connections);
    if (best.connections === 0) await sides.warm?.(bench, trial);
    await round("baseline", sides.baseline(bench, trial), roundMs / 8);
    const { perSecond } = await round("baseline", sides.baseline(bench, trial), roundMs / 4);
    if (perSecond > best.perSecond) best = { connections, perSecond };
  }
  await using sql = openPool(bench, best.connections);
  const both = { ours: sides.ours(bench), baseline: sides.baseline(bench, sql) };
  const measured = { ours: [] as Round[], baseline: [] as Round[] };
  for (let number = 0; number <= rounds; number++) {
    if (number > 0) console.error(`${name}: round ${number} of ${rounds}`);
    for (const which of ["ours", "baseline"] as const) {
      const done = await round(which, both[which], roundMs);
      if (number > 0) measured[which].push(done);
    }
  }
  await sides.check?.(bench, sql, counted);

  const details = { ours: summarize(measured.ours), baseline: summarize(measured.baseline) };
  const [ours, baseline] = [details.ours.perSecond, details.baseline.perSecond];
  return {
    name,
    ours,
    baseline,
    unit,
    ratio: Number((ours / baseline).toFixed(2)),
    baselineConnections: best.connections,
    details,
  };
}

function tableOf(results: Result[]): string {
  const side = ({ perSecond, lowest, highest, p50Ms, p99Ms }: Summary): (string | number)[] => [
    perSecond,
    `${lowest}-${highest}`,
    `${p50Ms}/${p99Ms}`,
  ];
  return formatTable(
    ["CASE", "UNIT", "RATIO", "OURS", "SPREAD", "P50/P99 MS", "SQL", "SPREAD", "P50/P99 MS", "SQL POOL"],
    results.map(({ name, unit, ratio, details, baselineConnections }) => [
      name,
      unit,
      ratio,
      ...side(details.ours),
      ...side(details.baseline),
      baselineConnections,
    ]),
  );
}

const { names, json, records, roundMs, rounds } = readArguments();
const results = await withTemporaryPlatform(async (home) => {
  console.error(`loading ${records} records on both sides`);
  const bench = await loadBothSides(home, records, sessions);
  await using _client = bench.client;
  const done: Result[] = [];
  for (const name of names) done.push(await runCase(bench, name, cases[name] as Case));
  return done;
});
console.log(json ? JSON.stringify({ cases: results }) : tableOf(results));
