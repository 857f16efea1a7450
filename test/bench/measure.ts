import { Random } from "@inverta/demo-data";

/** One side of a case in which sessions work at once. */
export interface Side {
  /** One operation of one session. It throws if the answer is wrong. It may return how many units it did. */
  operate(session: number, random: Random): Promise<unknown>;
  /** Work that the operations left behind, which counts towards their time. */
  settle?(): Promise<void>;
}

export interface Round {
  units: number;
  perSecond: number;
  latenciesMs: number[];
}

/** Both sides of a case, ready to take turns. */
export interface Contest {
  ours(): Promise<Round>;
  baseline(): Promise<Round>;
  /** Takes the place of the first rounds of each. */
  warmUp?(): Promise<void>;
  baselineConnections?: number;
  /** Throws unless the data shows exactly the work that was counted. Then frees what the case holds. */
  finish?(): Promise<void>;
}

export interface Summary {
  /** Of the rounds' rates or, for a latency, of their 99th percentiles. */
  median: number;
  lowest: number;
  highest: number;
  p50Ms: number;
  p99Ms: number;
}

let seeds = 0;

/** Each session has one operation in flight. */
export async function runRound(side: Side, sessions: number, durationMs: number): Promise<Round> {
  const latenciesMs: number[] = [];
  let units = 0;
  const startMs = performance.now();
  const loop = async (session: number): Promise<void> => {
    const random = Random.forKey(++seeds);
    for (let nowMs = performance.now(); nowMs < startMs + durationMs; ) {
      const beganMs = nowMs;
      const done = await side.operate(session, random);
      units += typeof done === "number" ? done : 1;
      nowMs = performance.now();
      latenciesMs.push(nowMs - beganMs);
    }
  };
  await Promise.all(Array.from({ length: sessions }, (_, session) => loop(session)));
  await side.settle?.();
  return { units, perSecond: (units * 1000) / (performance.now() - startMs), latenciesMs };
}

/** A round that is one piece of work. */
export async function timed(units: number, work: () => Promise<unknown>): Promise<Round> {
  const startMs = performance.now();
  await work();
  const durationMs = performance.now() - startMs;
  return { units, perSecond: (units * 1000) / durationMs, latenciesMs: [durationMs] };
}

function quantile(values: number[], share: number): number {
  const sorted = Float64Array.from(values).sort();
  const value = sorted[Math.round(share * (sorted.length - 1))] ?? 0;
  return Number(value.toFixed(value < 100 ? 2 : 0));
}

export function summarize(rounds: Round[], isLatency: boolean): Summary {
  const figures = rounds.map(({ perSecond, latenciesMs }) =>
    isLatency ? quantile(latenciesMs, 0.99) : perSecond,
  );
  const latencies = rounds.flatMap(({ latenciesMs }) => latenciesMs);
  return {
    median: quantile(figures, 0.5),
    lowest: quantile(figures, 0),
    highest: quantile(figures, 1),
    p50Ms: quantile(latencies, 0.5),
    p99Ms: quantile(latencies, 0.99),
  };
}
