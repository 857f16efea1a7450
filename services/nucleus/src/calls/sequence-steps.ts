// A sequence that a gateway merges from partitions has its place there. The cursor here only saves queries.
import type { SequenceStep } from "@inverta/call-server";
import { ListCursor } from "../pool/list-cursor.ts";
import type { Section } from "../pool/section.ts";
import { ValueCursor } from "../pool/value-cursor.ts";
import type { ReadPosition } from "../sessions/command-ids.ts";
import type { CallContext } from "./call-context.ts";
import { turnedRound } from "./read-positions.ts";

/** `start` is the cursor with which the sequence began. */
export function listCursorAt(
  context: CallContext,
  step: SequenceStep,
  start: ListCursor,
  expectedRows: number,
): ListCursor {
  const section = step.turned ? turnedRound(start.section) : start.section;
  const place = step.after ?? start.place;
  const kept = keptCursor(context, step, section);
  if (!(kept instanceof ListCursor)) return new ListCursor(section, place, step.descending, expectedRows);
  kept.moveTo(place);
  return kept;
}

export function valueCursorAt(context: CallContext, step: SequenceStep, start: ValueCursor): ValueCursor {
  const section = step.turned ? turnedRound(start.section) : start.section;
  const place = step.after && { key: step.after.key, occurrence: step.after.isn };
  const kept = keptCursor(context, step, section);
  if (!(kept instanceof ValueCursor)) return new ValueCursor(section, place, step.descending);
  kept.moveTo(place);
  return kept;
}

export function keepForNextStep(context: CallContext, step: SequenceStep, position: ReadPosition): void {
  const { commandIds } = context.session;
  const id = idOf(context, step);
  if (commandIds.position(id) || commandIds.hasRoomToSpare) commandIds.keepPosition(id, position);
}

function keptCursor(
  context: CallContext,
  step: SequenceStep,
  { descriptor, range, occurrence }: Section,
): ReadPosition["cursor"] | undefined {
  const cursor = context.session.commandIds.position(idOf(context, step))?.cursor;
  if (cursor?.descending !== step.descending) return undefined;
  const { section } = cursor;
  const isSame =
    section.descriptor === descriptor &&
    section.occurrence === occurrence &&
    section.range.from === range.from &&
    section.range.to === range.to;
  return isSame ? cursor : undefined;
}

/** Longer than any that a program can give. */
function idOf({ call }: CallContext, { slot }: SequenceStep): string {
  return `step ${slot} ${call.file}`;
}
