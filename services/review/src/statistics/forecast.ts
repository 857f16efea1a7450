import { Outlook } from "@inverta/api/review/v1/statistics";

const DAY_MS = 86_400_000;
const POINTS_MIN = 3;
const SPAN_MS_MIN = 3_600_000;
const HORIZON_MS = 36_525 * DAY_MS;
/** A forecast that looks this many times further ahead than its data look back gets a warning. */
const REACH_MAX = 10;

export const forecastMethod =
  "A least-squares line through the snapshots, continued from the last one. " +
  "The earliest and latest times take its slope two standard errors steeper and flatter.";

export interface Point {
  timeMs: number;
  value: number;
}

export interface Projection {
  outlook: Outlook;
  growthPerDay?: number;
  timeMs?: number | undefined;
  earliestMs?: number | undefined;
  latestMs?: number | undefined;
  notes: string[];
}

/** When the points, oldest first, will reach the limit. */
export function project(points: readonly Point[], limit: number): Projection {
  const last = points.at(-1);
  if (last && last.value >= limit) return { outlook: Outlook.REACHED, notes: [] };
  const spanMs = (last?.timeMs ?? 0) - (points[0]?.timeMs ?? 0);
  if (!last || points.length < POINTS_MIN || spanMs < SPAN_MS_MIN) {
    return { outlook: Outlook.TOO_LITTLE_DATA, notes: ["needs three snapshots over at least an hour"] };
  }

  const { slope, standardError } = fitLine(points, last);
  const growthPerDay = slope * DAY_MS;
  if (slope <= 2 * standardError) {
    const notes = slope > 0 ? ["the growth is lost in the scatter"] : [];
    return { outlook: Outlook.NO_GROWTH, growthPerDay, notes };
  }
  const timeAt = (rate: number): number | undefined => {
    const aheadMs = (limit - last.value) / rate;
    return aheadMs <= HORIZON_MS ? Math.round(last.timeMs + aheadMs) : undefined;
  };
  const timeMs = timeAt(slope);
  if (timeMs === undefined) return { outlook: Outlook.DISTANT, growthPerDay, notes: [] };
  const reach = (timeMs - last.timeMs) / spanMs;
  return {
    outlook: Outlook.WILL_REACH,
    growthPerDay,
    timeMs,
    earliestMs: timeAt(slope + 2 * standardError),
    latestMs: timeAt(slope - 2 * standardError),
    notes: reach > REACH_MAX ? [`looks ${Math.round(reach)} times further ahead than the data go back`] : [],
  };
}

/** Coordinates are taken from `origin`, so that a level series has a slope of exactly 0. */
function fitLine(points: readonly Point[], origin: Point): { slope: number; standardError: number } {
  const sum = (term: (x: number, y: number) => number): number =>
    points.reduce(
      (total, { timeMs, value }) => total + term(timeMs - origin.timeMs, value - origin.value),
      0,
    );
  const meanX = sum((x) => x) / points.length;
  const meanY = sum((_, y) => y) / points.length;
  const spread = sum((x) => (x - meanX) ** 2);
  const slope = sum((x, y) => (x - meanX) * (y - meanY)) / spread;
  const residual = sum((x, y) => (y - meanY - slope * (x - meanX)) ** 2);
  return { slope, standardError: Math.sqrt(residual / (points.length - 2) / spread) };
}
