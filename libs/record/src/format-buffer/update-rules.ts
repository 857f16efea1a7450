// What a format buffer must be to serve an update (response 44).
import type { IndexRange } from "@inverta/call";
import type { ElementaryField } from "../fields.ts";
import { formatFault } from "../values/buffer-form.ts";
import {
  type Cell,
  isBare,
  isOpenRange,
  type Place,
  refuse,
  refuseUse,
  type Step,
  unusableSubcode,
} from "./plan.ts";

interface Target {
  readonly cell: Cell;
  readonly occurrences: IndexRange | undefined;
}

function unusable(place: Place, reason: string): never {
  refuseUse(place, reason, unusableSubcode.update);
}

function overlap(left: IndexRange | undefined, right: IndexRange | undefined): boolean {
  if (!left || !right) return true;
  if (left.from === "N" || right.from === "N") return left.from === right.from;
  return left.from <= Number(right.to) && right.from <= Number(left.to);
}

function same(left: IndexRange | undefined, right: IndexRange | undefined): boolean {
  return left?.from === right?.from && left?.to === right?.to;
}

function checkAgainstEarlier({ cell, occurrences }: Target, earlier: readonly Target[]): void {
  for (const other of earlier) {
    if (other.cell.aspect !== cell.aspect || !overlap(other.occurrences, occurrences)) continue;
    if (overlap(other.cell.values, cell.values)) unusable(cell, "an update cannot name a value twice");
    if (other.cell.successive !== cell.successive)
      unusable(cell, "an update cannot name values both with and without an index");
  }
}

/** `lengths` holds the L elements that still wait for their value. */
function pairLength(target: Target, lengths: Target[]): void {
  const { cell, occurrences } = target;
  const index = lengths.findIndex(
    (length) =>
      length.cell.field === cell.field &&
      same(length.occurrences, occurrences) &&
      same(length.cell.values, cell.values),
  );
  if (index < 0) unusable(cell, `a value with * needs its length, ${cell.name}L, before it`);
  lengths.splice(index, 1);
}

export function checkUpdatable(steps: readonly Step[]): void {
  const targetsByField = new Map<ElementaryField, Target[]>();
  const lengths: Target[] = [];
  let afterVariable = false;
  for (const step of steps) {
    if (step.kind === "derived") unusable(step, "a derived value cannot be updated; update its parents");
    if (step.kind !== "cells") continue;
    for (const cell of step.cells) {
      if (isOpenRange(step.occurrences) || isOpenRange(cell.values))
        unusable(cell, "an update cannot use 1-N");
      if (cell.aspect === "count") continue;
      if (cell.form.editMask) unusable(cell, "an edit mask is for reading only");
      const badFormat = formatFault(cell.type, cell.form, "write");
      if (badFormat) refuse(cell, badFormat);

      const target = { cell, occurrences: step.occurrences };
      const earlier = targetsByField.get(cell.field) ?? [];
      checkAgainstEarlier(target, earlier);
      earlier.push(target);
      targetsByField.set(cell.field, earlier);

      if (cell.aspect === "length") {
        if (afterVariable) unusable(cell, "a length must come before every value of variable length");
        lengths.push(target);
      }
      if (isBare(cell.form)) pairLength(target, lengths);
      afterVariable ||= cell.form.length === 0;
    }
  }
  const [unpaired] = lengths;
  if (unpaired) unusable(unpaired.cell, `a length needs its value, ${unpaired.cell.name},*`);
}
