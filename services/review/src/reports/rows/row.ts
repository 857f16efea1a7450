import type { KeptCall, KeptCaller } from "@inverta/api/review/v1/report_state";
import type { Plan } from "../definition/plan.ts";
import { type LoggedCommand, totalMicrosOf } from "../logged-command.ts";
import { bucketOf, type Histogram } from "./histogram.ts";
import { keepCall, slownessOf } from "./kept-call.ts";

export type KeyValue = string | number;

/** The values of one field over a row's commands. Tallies merge without loss, which averages would not. */
export interface Tally {
  sum: number;
  min: number;
  max: number;
  readonly histogram: Histogram | undefined;
}

export interface Row {
  readonly keys: readonly KeyValue[];
  commands: number;
  firstMicros: number;
  lastMicros: number;
  readonly tallies: readonly Tally[];
  slowest: KeptCall | undefined;
}

// Estimates of what V8 needs, on the high side.
const ROW_BYTES = 320;
const KEY_BYTES = 32;
const TALLY_BYTES = 120;
const HISTOGRAM_BYTES = 200;
const BUCKET_BYTES = 56;
const KEPT_CALL_BYTES = 600;
const CHARACTER_BYTES = 2;

export function emptyRow(plan: Plan, keys: readonly KeyValue[]): Row {
  return {
    keys,
    commands: 0,
    firstMicros: Number.POSITIVE_INFINITY,
    lastMicros: 0,
    tallies: plan.values.map(({ hasHistogram }) => ({
      sum: 0,
      min: Number.POSITIVE_INFINITY,
      max: 0,
      histogram: hasHistogram ? new Map() : undefined,
    })),
    slowest: undefined,
  };
}

function callerCharacters(caller: KeptCaller | undefined): number {
  return caller
    ? caller.job.length + caller.user.length + caller.application.length + caller.program.length
    : 0;
}

function callBytes(call: KeptCall | undefined): number {
  if (!call) return 0;
  return (
    KEPT_CALL_BYTES + CHARACTER_BYTES * (callerCharacters(call.caller) + callerCharacters(call.hold?.holder))
  );
}

export function bytesOf({ keys, tallies, slowest }: Row): number {
  let bytes = ROW_BYTES + callBytes(slowest);
  for (const key of keys) bytes += KEY_BYTES + (typeof key === "string" ? key.length * CHARACTER_BYTES : 0);
  for (const { histogram } of tallies) {
    bytes += TALLY_BYTES + (histogram ? HISTOGRAM_BYTES + histogram.size * BUCKET_BYTES : 0);
  }
  return bytes;
}

/** Adds the command to the row, and returns the bytes by which that grew. */
export function countIn(row: Row, { values, keepsCalls }: Plan, command: LoggedCommand): number {
  const { timeMicros } = command;
  let grown = 0;
  row.commands++;
  if (timeMicros < row.firstMicros) row.firstMicros = timeMicros;
  if (timeMicros > row.lastMicros) row.lastMicros = timeMicros;
  let index = 0;
  for (const { read } of values) {
    const tally = row.tallies[index++] as Tally;
    const value = read(command);
    tally.sum += value;
    if (value < tally.min) tally.min = value;
    if (value > tally.max) tally.max = value;
    if (tally.histogram) {
      const bucket = bucketOf(value);
      const count = tally.histogram.get(bucket) ?? 0;
      tally.histogram.set(bucket, count + 1);
      if (count === 0) grown += BUCKET_BYTES;
    }
  }
  if (keepsCalls && totalMicrosOf(command) > slownessOf(row.slowest)) {
    grown -= callBytes(row.slowest);
    row.slowest = keepCall(command);
    grown += callBytes(row.slowest);
  }
  return grown;
}

export function mergeInto(row: Row, other: Row): Row {
  row.commands += other.commands;
  row.firstMicros = Math.min(row.firstMicros, other.firstMicros);
  row.lastMicros = Math.max(row.lastMicros, other.lastMicros);
  if (slownessOf(other.slowest) > slownessOf(row.slowest)) row.slowest = other.slowest;
  for (const [index, { sum, min, max, histogram }] of other.tallies.entries()) {
    const tally = row.tallies[index] as Tally;
    tally.sum += sum;
    tally.min = Math.min(tally.min, min);
    tally.max = Math.max(tally.max, max);
    for (const [bucket, count] of histogram ?? []) {
      tally.histogram?.set(bucket, (tally.histogram.get(bucket) ?? 0) + count);
    }
  }
  return row;
}
