import type { Span } from "@inverta/api/review/v1/trace";

/** Of the time in which spans run. */
const pauseShare = 0.1;

export interface TimeAxis {
  /** From the first start to the last end. */
  readonly totalNanos: number;
  /** The stretches that are drawn shorter than they were, by the span that ends each. */
  readonly pauses: ReadonlyMap<Span, number>;
  /** Where a span starts and ends, from 0 to 1. */
  extentOf(span: Span): [from: number, to: number];
}

/**
 * For spans in order of their start. A pause longer than all the work together, as before a late consumer, is
 * shortened, since it would squeeze every bar into one cell.
 */
export function timeAxis(spans: readonly Span[]): TimeAxis {
  const origin = spans[0]?.startUnixNanos ?? 0n;
  const idleBefore = new Map<Span, number>();
  let totalNanos = 0;
  for (const span of spans) {
    const start = Number(span.startUnixNanos - origin);
    idleBefore.set(span, Math.max(0, start - totalNanos));
    totalNanos = Math.max(totalNanos, start + Number(span.durationNanos));
  }
  const busyNanos = Math.max(
    1,
    idleBefore.values().reduce((rest, idle) => rest - idle, totalNanos),
  );
  const pauses = new Map(idleBefore.entries().filter(([, idle]) => idle > busyNanos));

  const starts = new Map<Span, number>();
  let cutNanos = 0;
  for (const span of spans) {
    const pause = pauses.get(span);
    if (pause) cutNanos += pause - busyNanos * pauseShare;
    starts.set(span, Number(span.startUnixNanos - origin) - cutNanos);
  }
  const length = Math.max(1, totalNanos - cutNanos);
  return {
    totalNanos,
    pauses,
    extentOf(span) {
      const start = starts.get(span) ?? 0;
      return [start / length, Math.min(1, (start + Number(span.durationNanos)) / length)];
    },
  };
}
