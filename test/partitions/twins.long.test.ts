import { readFileSync } from "node:fs";
import { join } from "node:path";
import { staffFile, staffNumber, staffRecord } from "@inverta/demo-data";
import { beforeAll, expect, test } from "vitest";
import { samplesFolder } from "../support/index.ts";
import { type Rig, startRig } from "./rig.ts";
import { TwinMoves } from "./twin-moves.ts";
import { Twins } from "./twins.ts";

const seed = Number(process.env.INVERTA_TEST_SEED ?? 1);
const moves = Number(process.env.INVERTA_TEST_MOVES ?? 250);
const patience = { timeout: 1000 * moves };
const parse = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

let rig: Rig;
const staff = Array.from({ length: 400 }, (_, index) => staffRecord(index + 1));

beforeAll(async () => {
  rig = await startRig(3);
});

async function compare(split, commands) {
  const twins = await Twins.load(rig, split);
  await new TwinMoves(twins, seed).run(moves);
  expect(commands.filter((outcome) => !twins.seen.has(outcome))).toEqual([]);
}

const ordered = ["L3 0", "L3 3", "L6 0", "L9 0", "L9 3", "S1 0", "S2 0", "L1 0", "L1 3", "A1 0", "E1 0"];

test(
  `partitions that follow each other in ISN order answer every command as one file does (seed ${seed})`,
  patience,
  () =>
    compare(
      { fdt: staffFile.fdt, records: staff, field: "AA", highs: [staffNumber(150), staffNumber(170)] },
      [...ordered, "S4 0", "S8 0", "S9 0", "L2 0", "L5 0", "L4 0"],
    ),
);

test(`five partitions with ISNs all through the file keep its order (seed ${seed})`, patience, () =>
  compare({ fdt: staffFile.fdt, records: staff, field: "AE", highs: ["D", "K", "N", "S"] }, ordered),
);

test.skipIf(!samplesFolder)(
  `the published EMPLOYEES file over three databases answers as the single file does (seed ${seed})`,
  patience,
  () => {
    const sample = (path) => readFileSync(join(samplesFolder ?? "", path), "utf8");
    return compare(
      {
        fdt: sample("fdt/employees.fdt"),
        records: parse(sample("data/employees.jsonl")),
        field: "AA",
        highs: ["20019999", "40000000"],
      },
      ordered,
    );
  },
);
