import { create } from "@bufbuild/protobuf";
import { FileEventKind, type LogEntry, LogEntrySchema } from "@inverta/api/plog/v1/log_entry";
import type { Save } from "@inverta/catalog";
import { chainOf } from "@inverta/store/recovery";
import { describe, expect, test } from "vitest";
import { type BackoutChoice, BackoutPlan } from "./backout/backout-plan.ts";
import { reachOf } from "./plan/kept-copies.ts";
import { checkSets, inOrderOfNeed } from "./restore/file-sets.ts";
import { expiredSaves } from "./save/schedule.ts";

function save(position: number, more: Partial<Save> = {}): Save {
  const place = { bytes: 1, inFolder: true, location: "" };
  const whole = { basePosition: null, partial: false, files: [1, 2] };
  return {
    id: `${position}`,
    database: 1,
    history: "h",
    position,
    time: new Date(position),
    ...place,
    ...whole,
    ...more,
  };
}

const positionsOf = (saves: readonly Save[] | undefined): number[] | undefined =>
  saves?.map(({ position }) => position);

describe("chains of saves", () => {
  const [full, one, two] = [save(10), save(20, { basePosition: 10 }), save(30, { basePosition: 20 })];

  test("lead back to a full save of the same history, by the shortest way", () => {
    expect(positionsOf(chainOf(two, [two, one, full]))).toEqual([30, 20, 10]);
    expect(positionsOf(chainOf(two, [two, one, full, save(25)]))).toEqual([30, 25]);
    expect(chainOf(two, [two, full])).toBeUndefined();
    expect(chainOf(one, [save(10, { history: "other" }), save(10, { partial: true })])).toBeUndefined();
  });

  test("expire whole, and only behind enough full saves", () => {
    const saves = [save(50, { basePosition: 40 }), save(40), two, one, full];
    expect(positionsOf(expiredSaves(saves, 1))).toEqual([30, 20, 10]);
    expect(expiredSaves(saves, 2)).toEqual([]);
    expect(expiredSaves(saves, 3)).toEqual([]);
  });
});

describe("a regenerate past loads", () => {
  const loads = [
    { file: 1, position: 20 },
    { file: 2, position: 40 },
  ];
  const reach = (copies: Save[], renumberings: typeof loads = []): number =>
    reachOf({ position: 100, gap: undefined, loads, renumberings }, copies, copies).position;

  test("needs a save of each file between its load and the end", () => {
    expect(reach([])).toBe(19);
    expect(reach([save(19), save(101)])).toBe(19);
    expect(reach([save(30)])).toBe(39);
    expect(reach([save(50)])).toBe(100);
  });

  test("cannot use a save that lies beyond where another load stops it", () => {
    expect(reach([save(50, { files: [1] })])).toBe(19);
  });

  test("cannot use a save in which the number means another file", () => {
    expect(reach([save(50)], [{ file: 2, position: 45 }])).toBe(19);
  });
});

test("related files are restored together, those that are referred to first", () => {
  const couplings = [{ descriptor: "AA", otherFile: 2, otherDescriptor: "AA" }];
  const files = [
    { file: 1, fdt: "1,AA,2,A,DE", parameters: { couplings } },
    { file: 2, fdt: "1,AA,2,A,DE\nRC=REFINT(AA,3,AA/DX,UX)", parameters: {} },
    { file: 3, fdt: "1,AA,2,A,DE,UQ", parameters: {} },
  ];
  expect(inOrderOfNeed(files).map(({ file }) => file)).toEqual([3, 2, 1]);
  expect(() => checkSets(files, (file) => file !== 1, false)).toThrow("file 1 is coupled to file 2");
  expect(() => checkSets(files, (file) => file !== 3, true)).toThrow("refers to file 3");
  expect(() => checkSets(files, (file) => file !== 3, false)).not.toThrow();
});

describe("a backout", () => {
  /** Each entry is the ISNs that it changes in file 1, perhaps with the position that it undid, or a refresh. */
  function undone(
    log: ({ isns: number[]; undoes?: number } | "refresh")[],
    choice: Partial<BackoutChoice>,
  ): number[] {
    const entries = log.map((entry, at): LogEntry => {
      const position = BigInt(at + 1);
      if (entry === "refresh")
        return create(LogEntrySchema, {
          position,
          content: { case: "fileEvent", value: { kind: FileEventKind.REFRESHED, definition: { file: 1 } } },
        });
      const changes = entry.isns.map((isn) => ({ file: 1, isn: BigInt(isn) }));
      return create(LogEntrySchema, {
        position,
        content: {
          case: "transaction",
          value: { changes, session: entry.undoes ? `backout:${entry.undoes}` : "1.1" },
        },
      });
    });
    const plan = new BackoutPlan({
      after: 0,
      until: log.length,
      files: [],
      users: [],
      overwrite: false,
      ...choice,
    });
    for (const entry of entries.slice(choice.after).reverse()) plan.consider(entry);
    return entries
      .filter((entry) => plan.changesToUndo(entry).length > 0)
      .map(({ position }) => Number(position));
  }

  test("leaves a transaction in conflict, and the earlier ones that this one depends on", () => {
    const log = [{ isns: [1] }, { isns: [3] }, { isns: [1, 2] }, { isns: [2] }];
    expect(undone(log, { until: 3 })).toEqual([2]);
    expect(undone(log, { until: 3, overwrite: true })).toEqual([1, 2, 3]);
  });

  test("never reaches across a refresh", () => {
    expect(undone([{ isns: [1] }, "refresh", { isns: [1] }], { overwrite: true })).toEqual([3]);
  });

  test("passes over what is undone, unless that undoing has been undone", () => {
    const log = [{ isns: [1] }, { isns: [1] }, { isns: [1], undoes: 2 }];
    expect(undone(log, {})).toEqual([1]);
    expect(undone(log, { after: 2 })).toEqual([3]);
    expect(undone([...log, { isns: [1], undoes: 3 }], {})).toEqual([1, 2]);
  });
});
