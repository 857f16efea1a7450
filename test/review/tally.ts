import type { CommandEvent } from "@inverta/api/review/v1/command_log";
import type { MadeCall } from "./workload.ts";

export type Value = string | number;
/** A call's values under Review's field names. Times are in whole microseconds. */
export type Facts = Record<string, Value | string[]>;
export type TalliedRow = Record<string, Value>;

/** What only the nucleus can know of a call. */
export interface Measured {
  event: CommandEvent;
  sequence: number;
  endMicros: number;
  sessionId: string;
}

/** How many microseconds make one unit of a field. */
const scales: Record<string, number> = {
  ADADURA: 1e6,
  DURATION: 1e6,
  CQDURA: 1e6,
  TOTDURA: 1e6,
  CMDRESP: 1e3,
};

const fieldsIn = (buffer = ""): string[] => buffer.match(/\b[A-Z]{2}\b/g) ?? [""];

/** Takes from the nucleus the times, I/Os and identifiers alone, and all else from the programs. */
export function factsOf(made: MadeCall[], measured: Measured[], fileNames: Record<number, string>): Facts[] {
  const shortest = new Map<string, number>();
  return made.map(({ call, reply, names, unit, startsUnit, descriptorsChanged }, index) => {
    const { event, sequence, endMicros, sessionId } = measured[index] as Measured;
    const { command, file = 0 } = call;
    if (reply.response === 0)
      shortest.set(command, Math.min(shortest.get(command) ?? Infinity, event.durationMicros));
    const time = new Date(Math.floor(endMicros / 1000)).toISOString();
    return {
      CMD: command,
      FILE: file,
      FILENAME: file === 0 ? "" : (fileNames[file] ?? "FCB-UNAVAILABLE"),
      RSP: reply.response,
      RSPSUB: reply.subcode,
      CID: Buffer.from(reply.commandId).toString("hex").toUpperCase().padEnd(8, "0"),
      ISN: reply.isn,
      ISNQ: command === "S1" ? reply.isnQuantity : 0,
      FBFIELDS: fieldsIn(call.formatBuffer),
      SBFIELDS: fieldsIn(call.searchBuffer),
      DESUPD: descriptorsChanged,
      CQJOB: names.job ?? "",
      TPUSERID: names.user ?? "",
      NATAPPL: names.application ?? "",
      NATPROG: names.program ?? "",
      NATSTMT: names.statement ?? 0,
      ACCTINFO: names.account ?? "",
      PRI: names.priority ?? 0,
      TPTRANNM: unit,
      TPTRANCT: startsUnit ? 1 : 0,
      COMMANDS: 1,
      THREAD: 1,
      SEQ: sequence,
      USERID: sessionId,
      END: endMicros,
      DATE: time.slice(0, 10),
      HOUR: `${time.slice(11, 13)}:00`,
      TIME: time.slice(11, 19),
      ASSOIO: event.associatorIos,
      DATAIO: event.dataIos,
      WORKIO: event.workIos,
      IOS: event.associatorIos + event.dataIos + event.workIos,
      ADADURA: event.durationMicros,
      DURATION: event.durationMicros,
      CQDURA: event.queueMicros,
      TOTDURA: event.durationMicros + event.queueMicros,
      CMDRESP: shortest.get(command) ?? 0,
    };
  });
}

/** Groups calls the plainest way. A value is a field's name for its sum, or that with _AVG or _RATE. */
export function tally(calls: Facts[], keys: string[], values: string[]): TalliedRow[] {
  const single = calls.flatMap((call) => {
    const listed = keys.find((key) => Array.isArray(call[key]));
    return listed ? (call[listed] as string[]).map((value) => ({ ...call, [listed]: value })) : [call];
  });
  const groups = Map.groupBy(single, (call) => JSON.stringify(keys.map((key) => call[key])));
  return [...groups.values()].map((group) => {
    const row: TalliedRow = {};
    for (const key of keys) {
      const value = group[0]?.[key] as Value;
      row[key] = typeof value === "number" ? value / (scales[key] ?? 1) : value;
    }
    const ends = group.map(({ END }) => END as number);
    const seconds = Math.max(1, (Math.max(...ends) - Math.min(...ends)) / 1e6);
    for (const column of values) {
      const [field = "", how] = column.split("_");
      const sum = group.reduce((total, call) => total + (call[field] as number), 0) / (scales[field] ?? 1);
      row[column] = sum / (how === "AVG" ? group.length : how === "RATE" ? seconds : 1);
    }
    return row;
  });
}
