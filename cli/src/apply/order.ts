// Whether an extract may follow what a file has had.
import type { AppliedExtract, ApplyState } from "@inverta/api/nucleus/v1/apply";

export type Identity = Pick<
  AppliedExtract,
  "digest" | "name" | "sourceDatabase" | "firstMicros" | "lastMicros"
>;

export type Standing = { kind: "repeated" } | { kind: "due"; recordsDone: number; warning?: string };

const rewindAdvice = "To apply it all the same, give it and every later extract with --rewind";

export function isFinished({ records, recordsDone }: AppliedExtract): boolean {
  return recordsDone >= records;
}

export function timeOf(micros: bigint): string | null {
  return micros === 0n ? null : new Date(Number(micros / 1000n)).toISOString().replace(/\.\d+/, "");
}

/** Whether it starts before what has been applied ended. */
export function overlaps({ firstMicros }: Identity, state: ApplyState): boolean {
  return state.extracts.some(({ lastMicros }) => firstMicros < lastMicros);
}

/** Throws for one that would leave the file wrong. */
export function standingOf(extract: Identity, file: number, state: ApplyState): Standing {
  const { name, digest, firstMicros, lastMicros, sourceDatabase } = extract;
  const known = state.extracts.find((each) => Buffer.compare(each.digest, digest) === 0);
  if (known)
    return isFinished(known) ? { kind: "repeated" } : { kind: "due", recordsDone: known.recordsDone };
  for (let at = 0; at < state.earlierDigests.length; at += digest.length)
    if (Buffer.compare(state.earlierDigests.subarray(at, at + digest.length), digest) === 0)
      return { kind: "repeated" };

  const unfinished = state.extracts.find((each) => !isFinished(each));
  if (unfinished) {
    throw new Error(
      `${name} cannot be applied to file ${file} before ${unfinished.name} is finished: apply that again. If this takes its place, give --rewind`,
    );
  }
  const otherSource = state.extracts.find(
    (each) => each.sourceDatabase && sourceDatabase && each.sourceDatabase !== sourceDatabase,
  );
  if (otherSource) {
    throw new Error(
      `${name} is of database ${sourceDatabase}, but file ${file} follows database ${otherSource.sourceDatabase}. ${rewindAdvice}`,
    );
  }
  const due = { kind: "due", recordsDone: 0 } as const;
  const newest = state.extracts.findLast((each) => each.lastMicros > 0n);
  // One that ends later may overlap, since it has each record's last change.
  if (!newest || lastMicros > newest.lastMicros) return due;
  if (lastMicros > 0n && firstMicros < newest.lastMicros) {
    throw new Error(
      `${name} is older than what file ${file} has: its changes are from ${timeOf(firstMicros)} to ${timeOf(lastMicros)}, and ${newest.name} ended at ${timeOf(newest.lastMicros)}. ${rewindAdvice}`,
    );
  }
  if (lastMicros > 0n && newest.firstMicros < newest.lastMicros) return due;
  return {
    ...due,
    warning: `the clocks do not show whether ${name} is newer than ${newest.name}; it is taken to be`,
  };
}
