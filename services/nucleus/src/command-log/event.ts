import {
  CommandBuffersSchema,
  CommandEventSchema,
  HoldConflictSchema,
} from "@inverta/api/review/v1/command_log";
import type { Outcome } from "@inverta/call-server";
import type { CallContext } from "../calls/call-context.ts";
import type { Demand } from "./demand.ts";
import type { WireWriter } from "./wire-writer.ts";

/** A call that has been answered. */
export interface Finished {
  context: CallContext;
  outcome: Outcome;
  recordsHeld: number;
}

/** What an event says that depends on its batch. */
export interface Placing {
  timeOffsetMicros: number;
  caller: number;
  holder: number;
}

const field = numbersOf(CommandEventSchema.field);
const conflictField = numbersOf(HoldConflictSchema.field);
const bufferField = numbersOf(CommandBuffersSchema.field);
const takesRecord = new Set(["N1", "N2", "A1", "A4"]);
const errorFieldCharactersMax = 32;

/** Writes the fields of a CommandEvent, without its buffers. Additions 3 and 4 are only ever tested. */
export function writeEvent(wire: WireWriter, finished: Finished, placing: Placing): void {
  const { context, outcome } = finished;
  const { call, arrival, place, conflict } = context;
  const { result, failure } = outcome;
  let [formatBytes, recordBytes, sentBytes, producedBytes] = [0, 0, 0, 0];
  for (const { format, record, recordSize } of call.bufferSets) {
    formatBytes += format.length;
    recordBytes += Math.max(record.length, recordSize);
    sentBytes += record.length;
  }
  if (result.records) for (const record of result.records) producedBytes += record.length;
  else if (!failure && takesRecord.has(call.command)) producedBytes = sentBytes;

  wire.uint32(field.timeOffsetMicros, placing.timeOffsetMicros);
  wire.bytes(field.command, context.commandCode);
  wire.uint32(field.file, context.fileNumber);
  if (failure) {
    wire.uint32(field.response, failure.response);
    wire.uint32(field.subcode, failure.subcode);
    wire.text(field.errorField, failure.field?.slice(0, errorFieldCharactersMax) ?? "");
  }
  wire.uint32(field.isn, result.isn ?? call.isn);
  if (context.command?.kind === "search") wire.uint32(field.isnQuantity, result.isnQuantity ?? 0);
  wire.uint32(field.durationMicros, outcome.durationMicros);
  wire.uint32(field.caller, placing.caller);
  wire.uint32(field.associatorIos, context.associatorIos);
  wire.uint32(field.dataIos, context.dataIos);
  wire.uint32(field.workIos, context.workIos);
  wire.uint32(field.queueMicros, (context.startedMs - arrival.timeMs) * 1000);
  wire.uint32(field.readWaitMicros, context.readWaitMs * 1000);
  wire.uint32(field.commitWaitMicros, context.logWaitMs * 1000);
  if (conflict) {
    const start = wire.begin(field.holdConflict);
    wire.uint32(conflictField.waitMicros, context.holdWaitMs * 1000);
    wire.uint32(conflictField.startMicros, (conflict.startedMs - context.startedMs) * 1000);
    wire.uint32(conflictField.file, conflict.file);
    wire.uint32(conflictField.isn, conflict.isn);
    wire.uint32(conflictField.holder, placing.holder);
    wire.end(start);
  }
  if (context.traceparent) wire.bytes(field.traceId, context.traceparent.slice(3, 35));
  wire.bytes(field.commandId, result.commandId ?? call.commandId);
  wire.text(field.options, call.option2 ? (call.option1 || " ") + call.option2 : call.option1);
  wire.uint32(field.isnLowerLimit, call.isnLowerLimit);
  wire.bytes(field.additions1, call.additions1);
  wire.bool(field.hasPassword, call.additions3 !== "");
  wire.bool(field.hasCipherCode, call.additions4 !== "");
  wire.bytes(field.additions5, call.additions5);
  wire.bytes(field.userArea, call.userArea);
  wire.uint32(field.compressedLength, result.compressedLength ?? 0);
  wire.uint32(field.decompressedLength, producedBytes);
  wire.uint32(field.formatBufferLength, formatBytes);
  wire.uint32(field.recordBufferLength, recordBytes);
  wire.uint32(field.searchBufferLength, call.search.length);
  wire.uint32(field.valueBufferLength, call.values.length);
  wire.uint32(field.isnBufferLength, Math.max(call.isns.length, call.isnBufferSize));
  wire.uint32(field.thread, context.thread);
  wire.uint32(field.descriptorsUpdated, failure ? 0 : context.descriptorsUpdated);
  wire.uint32(field.recordsHeld, finished.recordsHeld);
  wire.uint32(field.searchType, context.searchType);
  wire.uint32(field.routeMicros, arrival.routeMicros);
  wire.uint32(field.step, place.step);
  wire.uint32(field.stepCall, place.stepCall);
  wire.bool(field.startsProgram, place.startsProgram);
}

/**
 * The buffers of MC hold control blocks with their passwords, and those of an unknown command might.
 * They stay here; each subcommand's event has its own.
 */
export function writeBuffers(wire: WireWriter, { context, outcome }: Finished, demand: Demand): void {
  const { call, command } = context;
  if (!command || call.command === "MC") return;
  const { records, isns } = outcome.result;
  const [{ format, record }] = call.bufferSets;
  const returnedIsns =
    isns && Buffer.from(isns.buffer, isns.byteOffset, isns.byteLength).toString("latin1", 0, demand.isnBytes);
  const start = wire.begin(field.buffers);
  wire.bytes(bufferField.format, format.slice(0, demand.formatBytes));
  wire.bytes(bufferField.record, (records?.[0] || record).slice(0, demand.recordBytes));
  wire.bytes(bufferField.search, call.search.slice(0, demand.searchBytes));
  wire.bytes(bufferField.value, call.values.slice(0, demand.valueBytes));
  wire.bytes(bufferField.isn, returnedIsns || call.isns.slice(0, demand.isnBytes));
  wire.end(start);
}

export function numbersOf<Name extends string>(
  fields: Record<Name, { number: number }>,
): Record<Name, number> {
  const numbers = Object.entries<{ number: number }>(fields).map(([name, { number }]) => [name, number]);
  return Object.fromEntries(numbers);
}
