export interface Sample {
  /** Resident bytes, by service. */
  memory: Record<string, number>;
  activeLogBytes: number;
  /** The log's last position, and the last that is no longer in the active log. */
  end: number;
  trimmed: number;
  /** The last sequence of the subscription's stream. */
  published: number;
}

const megabyte = 1_000_000;
const growthShareMax = 0.1;
/** A heap grows and shrinks by this much with no cause but the collector. */
const slackBytes = 16 * megabyte;

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** The first third is the warm-up. The last third is compared with the second. */
export function judge(samples: readonly Sample[]): { findings: string[]; faults: string[] } {
  const third = Math.floor(samples.length / 3);
  const [earlier, later] = [samples.slice(third, 2 * third), samples.slice(2 * third)];
  const [middle, last] = [earlier.at(-1), later.at(-1)];
  if (!middle || !last) return { findings: [], faults: ["there are too few samples"] };
  const findings: string[] = [];
  const faults: string[] = [];
  const compare = (name: string, before: number, after: number, shareMax: number): void => {
    const line = `${name}: ${(before / megabyte).toFixed(1)} MB, then ${(after / megabyte).toFixed(1)} MB`;
    (after <= before * (1 + shareMax) + slackBytes ? findings : faults).push(line);
  };
  for (const name of Object.keys(last.memory)) {
    const of = (part: Sample[]): number => median(part.map(({ memory }) => memory[name] ?? Number.NaN));
    compare(name, of(earlier), of(later), growthShareMax);
  }
  const peak = (part: Sample[]): number => Math.max(...part.map(({ activeLogBytes }) => activeLogBytes));
  compare("the active log at its largest", peak(earlier), peak(later), growthShareMax);
  const written = earlier[0]?.end ?? 0;
  if (last.trimmed < written)
    faults.push(`the log is trimmed to position ${last.trimmed}, not yet to ${written}`);
  if (last.end === middle.end) faults.push("nothing was committed in the last third");
  if (last.published === middle.published) faults.push("nothing was published in the last third");
  return { findings, faults };
}
