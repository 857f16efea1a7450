import { JobState, type UtilityJob } from "@inverta/api/utilities/v1/job";
import type { ReactNode } from "react";
import { count, word } from "../../ui/format.ts";
import { Badge, type Tone } from "../../ui/layout.tsx";
import { Meter } from "../../ui/meter.tsx";

const tones: Partial<Record<JobState, Tone>> = {
  [JobState.RUNNING]: "info",
  [JobState.SUSPENDED]: "warn",
  [JobState.FINISHED]: "good",
  [JobState.CANCELLED]: "plain",
};

export function isActive({ state }: UtilityJob): boolean {
  return state === JobState.RUNNING || state === JobState.SUSPENDED;
}

export function JobBadge({ job: { state, conditionCode } }: { job: UtilityJob }): ReactNode {
  if (state === JobState.FINISHED && conditionCode > 0)
    return <Badge tone="warn">finished with warnings</Badge>;
  return <Badge tone={tones[state] ?? "bad"}>{word(JobState, state)}</Badge>;
}

export function Progress({
  step,
  done,
  total,
}: {
  step: string;
  done: number | bigint;
  total: number | bigint;
}): ReactNode {
  return (
    <div>
      {step}
      {done > 0 && `: ${count(done)}`}
      {total > 0 && ` of ${count(total)}`}
      {total > 0 && <Meter share={Number(done) / Number(total)} />}
    </div>
  );
}
