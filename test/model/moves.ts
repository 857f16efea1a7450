import type { Call } from "@inverta/client";
import type { Random } from "../support/index.ts";
import type { ModelFile } from "./model-file.ts";
import { type Assignment, bytesOf, elementOf, type Searchable, type Value } from "./records.ts";

/** The parts of a reply that the model predicts. */
export interface Prediction {
  response: number;
  isn?: number;
  isnQuantity?: number;
  isnLowerLimit?: number;
  record?: string;
  isns?: number[];
  /** Response and ISN of each multifetch entry. */
  entries?: number[][];
  sequence?: number;
}

/** What one user's calls have left behind. */
export interface UserState {
  sequence: number;
  sequences: Map<string, unknown>;
}

export interface Turn {
  random: Random;
  file: ModelFile;
  user: number;
  state: UserState;
}

/** Picks a call, applies it to the model, and says what the reply must be. */
export type Move = (turn: Turn) => [Call, Prediction];

/** Few values, so that they collide; one sorts below the blank. */
const letters = "ABCD \x01";

export function someValue(random: Random, name: Searchable): Value {
  if (name === "AC") return random.pick([-300, -11, -2, -1, 0, 0, 1, 9, 10, 256]);
  if (name === "AA") return random.pick("ABCDEFGHIJ ") + random.pick("ABCDEFGH \x01");
  const letter = random.pick(letters);
  return ["AB", "SP", "SM"].includes(name) ? letter + random.pick(letters) : letter;
}

/** Mostly one that exists. */
export function someIsn({ random, file }: Turn): number {
  return file.rows.size > 0 && random.chance(0.85)
    ? random.pick([...file.rows.keys()])
    : 1 + random.below(file.topIsn + 3);
}

export function someAssignments(random: Random): {
  assignments: Assignment[];
  formatBuffer: string;
  recordBuffer: string;
} {
  const text = (name: Searchable): string => String(someValue(random, name));
  const candidates: Assignment[] = [
    { field: "AA", value: text("AA") },
    { field: "AB", value: text("AB") },
    { field: "AC", value: Number(someValue(random, "AC")) },
    { field: "MF", index: 1 + random.below(2), value: text("MF") },
    { field: "MF", index: 3 + random.below(2), value: text("MF") },
    { field: "BA", index: 1, value: text("BA") },
    { field: "BA", index: 2 + random.below(2), value: text("BA") },
    { field: "BB", index: 1 + random.below(3), value: random.below(3) },
    { field: "ND", value: text("ND") },
  ];
  const assignments = candidates.filter(() => random.chance(0.5));
  const elements = assignments.map((one) => elementOf(one.field) + ("index" in one ? one.index : ""));
  const values = assignments.map(({ field, value }) => (field === "BB" ? String(value) : bytesOf(value)));
  return { assignments, formatBuffer: `${elements.join(",")}.`, recordBuffer: values.join("") };
}
