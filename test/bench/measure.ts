import { Random } from "@inverta/demo-data";

/** One side of a case. */
export interface Side {
  /** One operation of one session. It throws if the answer is wrong. */
  operate(session: number, random: Random): Promise<void>;
  /** Work that the operations left behind, which counts towards their time. */
  settle?(): Promise<void>;
}

export interface Round {
  operations: number;
  perSecond: number;
  latenciesMs: number[];
}

export interface Summary {
  /** The median of the rounds. */
  perSecond: number;
  lowest: number;
  highest: number;
  p50Ms: number;
  p99Ms: number;
}

let seeds = 0;

/** Each session has one operation in flight. */
export async function runRound(side: Side, sessions: number, durationMs: number): Promise<Round> {
  const latenciesMs: number[] = [];
  const startMs = performance.now();
  const loop = async (session: number): Promise<void> => {
    const random = Random.forKey(++seeds);
    for (let nowMs = performance.now(); nowMs < startMs + durationMs; ) {
      const beganMs = nowMs;
      await side.operate(session, random);
      nowMs = performance.now();
      latenciesMs.push(nowMs - beganMs);
    }
  };
  await Promise.all(Array.from({ length: sessions }, (_, session) => loop(session)));
  await side.settle?.();
  const operations = latenciesMs.length;
  return { operations, perSecond: (operations * 1000) / (performance.now() - startMs), latenciesMs };
}

export function summarize(rounds: Round[]): Summary {
  const rates = Float64Array.from(rounds, ({ perSecond }) => perSecond).sort();
  const latencies = Float64Array.from(rounds.flatMap(({ latenciesMs }) => latenciesMs)).sort();
  const quantile = (sorted: Float64Array, share: number): number =>
    sorted[Math.round(share * (sorted.length - 1))] ?? 0;
  return {
    perSecond: Math.round(quantile(rates, 0.5)),
    lowest: Math.round(quantile(rates, 0)),
    highest: Math.round(quantile(rates, 1)),
    p50Ms: Number(quantile(latencies, 0.5).toFixed(2)),
    p99Ms: Number(quantile(latencies, 0.99).toFixed(2)),
  };
}
