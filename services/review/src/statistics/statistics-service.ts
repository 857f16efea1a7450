import { create } from "@bufbuild/protobuf";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import {
  type FileSnapshot as FileMessage,
  FileSnapshotSchema,
  type Forecast,
  type GetForecastRequest,
  Outlook,
  type PoolSnapshot as PoolMessage,
  PoolSnapshotSchema,
  type StatisticsService,
} from "@inverta/api/review/v1/statistics";
import { type Catalog, type FileSnapshot, fileNumberMax, type PoolSnapshot } from "@inverta/catalog";
import { type Pool, pools } from "../pulse/pools.ts";
import { timeRangeOf } from "../time-range.ts";
import { forecastMethod } from "./forecast.ts";
import { fileMeasures, forecastFile, forecastPool, wasReplaced } from "./forecasts.ts";
import { DAY_MS, type SnapshotTaker } from "./snapshot-taker.ts";

const DAYS_DEFAULT = 30;

const invalid = (message: string): ConnectError => new ConnectError(message, Code.InvalidArgument);

export function statisticsService(
  catalog: Catalog,
  taker: SnapshotTaker,
  now: () => number,
): ServiceImpl<typeof StatisticsService> {
  const databaseOf = async (request: { database: number }): Promise<number> => {
    const number = request.database || 1;
    if (await catalog.databases.find(number)) return number;
    throw new ConnectError(`there is no database ${number}`, Code.NotFound);
  };
  return {
    async takeSnapshot(request, { signal }) {
      const taken = await taker.take(await databaseOf(request), signal);
      return { files: taken.files.map((file) => fileMessage(file)), pools: taken.pools.map(poolMessage) };
    },
    async getTrend(request) {
      const { file, pool } = request;
      if (Boolean(file) === Boolean(pool)) throw invalid("a trend is of either a file or a pool");
      if (file > fileNumberMax) throw invalid(`file numbers run from 1 to ${fileNumberMax}`);
      const range = timeRangeOf(request);
      const database = await databaseOf(request);
      if (pool) {
        const snapshots = await catalog.snapshots.ofPool(database, named(pools, pool, "pool").name, range);
        return { pools: snapshots.map(poolMessage) };
      }
      const snapshots = await catalog.snapshots.ofFile(database, file, range);
      if (snapshots.length === 0 && !(await catalog.files.find(database, file))) throw noFile(database, file);
      return { files: snapshots.map((snapshot, at) => fileMessage(snapshot, snapshots[at - 1])) };
    },
    async getForecast(request) {
      const from = new Date(Math.max(0, now() - (request.days || DAYS_DEFAULT) * DAY_MS));
      const forecasts = await forecast(catalog, { ...request, database: await databaseOf(request) }, from);
      return { forecasts: forecasts.sort((a, b) => urgency(a) - urgency(b)), method: forecastMethod };
    },
  };
}

async function forecast(catalog: Catalog, request: GetForecastRequest, from: Date): Promise<Forecast[]> {
  const { database, file, pool } = request;
  if (pool && (file || request.measure)) throw invalid("a pool's forecast takes no file and no measure");
  if (request.limit > Number.MAX_SAFE_INTEGER) throw invalid(`a limit is at most ${Number.MAX_SAFE_INTEGER}`);
  const givenLimit = Number(request.limit);
  const forecasts: Forecast[] = [];

  if (!pool) {
    const measure = named(fileMeasures, request.measure || "top-isn", "measure");
    const limit = givenLimit || measure.limit;
    if (!limit) throw invalid(`${measure.name} has no limit of its own, so the forecast needs one`);
    const files = (await catalog.files.list(database)).filter((found) => !file || found.file === file);
    if (file && files.length === 0) throw noFile(database, file);
    for (const found of files) {
      const snapshots = await catalog.snapshots.ofFile(database, found.file, { from });
      forecasts.push(forecastFile({ ...found, fdtVersion: found.version }, snapshots, measure, limit));
    }
  }
  const aboutFiles = file || request.measure || givenLimit;
  const chosen: readonly Pool[] = pool ? [named(pools, pool, "pool")] : aboutFiles ? [] : pools;
  for (const each of chosen) {
    const made = forecastPool(
      each,
      await catalog.snapshots.ofPool(database, each.name, { from }),
      givenLimit,
    );
    if (made) forecasts.push(made);
  }
  return forecasts;
}

function urgency({ outlook, time }: Forecast): number {
  return outlook === Outlook.REACHED ? 0 : Number(time?.seconds ?? Number.MAX_SAFE_INTEGER);
}

function named<Item extends { name: string }>(items: readonly Item[], name: string, noun: string): Item {
  const found = items.find((item) => item.name === name.toLowerCase());
  if (found) return found;
  const names = items.map((item) => item.name).join(", ");
  throw invalid(`there is no ${noun} ${JSON.stringify(name.slice(0, 32))}; the ${noun}s are ${names}`);
}

function noFile(database: number, file: number): ConnectError {
  return new ConnectError(`database ${database} has no file ${file}`, Code.NotFound);
}

function fileMessage(snapshot: FileSnapshot, before?: FileSnapshot): FileMessage {
  return create(FileSnapshotSchema, {
    ...snapshot,
    time: timestampFromDate(snapshot.time),
    records: BigInt(snapshot.records),
    topIsn: BigInt(snapshot.topIsn),
    recordBytes: BigInt(snapshot.recordBytes),
    indexBytes: BigInt(snapshot.indexBytes),
    lobBytes: BigInt(snapshot.lobBytes),
    replaced: before !== undefined && wasReplaced(before, snapshot),
  });
}

function poolMessage({ time, pool, entries, high, capacity }: PoolSnapshot): PoolMessage {
  return create(PoolSnapshotSchema, {
    time: timestampFromDate(time),
    pool,
    entries: BigInt(entries),
    high: BigInt(high),
    capacity: BigInt(capacity),
  });
}
