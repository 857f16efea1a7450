import { create } from "@bufbuild/protobuf";
import { type Timestamp, timestampFromMs } from "@bufbuild/protobuf/wkt";
import { type Forecast, ForecastSchema } from "@inverta/api/review/v1/statistics";
import type { FileSnapshot, PoolSnapshot } from "@inverta/catalog";
import { isnMax } from "@inverta/record";
import type { Pool } from "../pulse/pools.ts";
import { type Point, project } from "./forecast.ts";

export interface FileMeasure {
  name: string;
  of(snapshot: FileSnapshot): number;
  isEstimate?(snapshot: FileSnapshot): boolean;
  limit?: number;
}

export const fileMeasures: readonly FileMeasure[] = [
  { name: "top-isn", of: (file) => file.topIsn, limit: isnMax },
  { name: "records", of: (file) => file.records, isEstimate: (file) => file.recordsEstimated, limit: isnMax },
  {
    name: "bytes",
    of: (file) => file.recordBytes + file.indexBytes + file.lobBytes,
    isEstimate: (file) => file.lobBytesEstimated,
  },
  { name: "record-bytes", of: (file) => file.recordBytes },
  { name: "index-bytes", of: (file) => file.indexBytes },
  { name: "lob-bytes", of: (file) => file.lobBytes, isEstimate: (file) => file.lobBytesEstimated },
];

type Contents = Pick<FileSnapshot, "generation" | "fdtVersion">;

/** Whether the file was loaded, refreshed or redefined between the two. */
export function wasReplaced(before: Contents, after: Contents): boolean {
  return before.generation !== after.generation || before.fdtVersion !== after.fdtVersion;
}

/** Only snapshots of the file's present contents count: a line across a refresh would mean nothing. */
export function forecastFile(
  file: Contents & { file: number; name: string },
  snapshots: readonly FileSnapshot[],
  measure: FileMeasure,
  limit: number,
): Forecast {
  const used = snapshots.filter((snapshot) => !wasReplaced(snapshot, file));
  const points = used.map((snapshot) => ({ timeMs: snapshot.time.getTime(), value: measure.of(snapshot) }));
  const forecast = forecastOf(points, limit, { file: file.file, name: file.name, measure: measure.name });
  const leftOut = snapshots.length - used.length;
  if (leftOut > 0) forecast.notes.push(`leaves out ${leftOut} from before a load, refresh or redefinition`);
  if (used.some((snapshot) => measure.isEstimate?.(snapshot))) forecast.notes.push("rests on estimates");
  return forecast;
}

/** Undefined for a pool without a limit, which includes one that has no snapshot yet. */
export function forecastPool(
  pool: Pool,
  snapshots: readonly PoolSnapshot[],
  givenLimit: number,
): Forecast | undefined {
  const limit = givenLimit || snapshots.at(-1)?.capacity;
  if (!limit) return undefined;
  const points = snapshots.map(({ time, high }) => ({ timeMs: time.getTime(), value: high }));
  const forecast = forecastOf(points, limit, { file: 0, name: pool.name, measure: pool.unit });
  if ("isCache" in pool) forecast.notes.push("a full cache only drops its oldest entries");
  return forecast;
}

function forecastOf(
  points: Point[],
  limit: number,
  subject: Pick<Forecast, "file" | "name" | "measure">,
): Forecast {
  const { timeMs, earliestMs, latestMs, ...projection } = project(points, limit);
  const last = points.at(-1);
  const timestamp = (ms?: number): Timestamp | undefined =>
    ms === undefined ? undefined : timestampFromMs(ms);
  return create(ForecastSchema, {
    ...subject,
    ...projection,
    value: last && BigInt(last.value),
    limit: BigInt(limit),
    time: timestamp(timeMs),
    earliest: timestamp(earliestMs),
    latest: timestamp(latestMs),
    snapshots: points.length,
  });
}
