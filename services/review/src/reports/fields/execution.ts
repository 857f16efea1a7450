import type { CommandEvent } from "@inverta/api/review/v1/command_log";
import { holderOf, type LoggedCommand, totalMicrosOf } from "../logged-command.ts";
import { code, type Field, hex, milliseconds, number, seconds, text } from "./field.ts";

/** In the order of the enum SearchType. */
const SEARCH_TYPES = ["", "ALGO-1", "ALGO-2", "ALGO-3", "ALGO-4", "MIXED", "NONDES"];
const TYPE_CODES = { SIMPLE: "01", UPDATE: "04", COMPLEX: "42" };

function classOf({ command }: CommandEvent): keyof typeof TYPE_CODES {
  if (command.startsWith("S")) return "COMPLEX";
  return /^([AEN]\d|ET|BT)$/.test(command) ? "UPDATE" : "SIMPLE";
}

export function iosOf({ event }: LoggedCommand): number {
  return event.associatorIos + event.dataIos + event.workIos;
}

function busiestComponent({ associatorIos, dataIos, workIos }: CommandEvent): "" | "ASSO" | "DATA" | "WORK" {
  const most = Math.max(associatorIos, dataIos, workIos);
  if (most === 0) return "";
  if (most === associatorIos) return "ASSO";
  return most === dataIos ? "DATA" : "WORK";
}

function holdWaitOf({ event }: LoggedCommand): number {
  return event.holdConflict?.waitMicros ?? 0;
}

function activeMicrosOf(command: LoggedCommand): number {
  const { durationMicros, readWaitMicros, commitWaitMicros } = command.event;
  return Math.max(0, durationMicros - readWaitMicros - commitWaitMicros - holdWaitOf(command));
}

export const executionFields: readonly Field[] = [
  number("SEQUENCE SEQ", "Running number of the command in this run of the nucleus", (c) => c.sequence),
  number("THREAD THD", "The lowest slot free among the calls running at its start", (c) => c.event.thread),
  number("NUCID SMP", "The run of the nucleus", ({ batch }) => Number(batch.nucleus)),
  seconds("ADADURA", "Seconds from start to reply, waits included", ({ event }) => event.durationMicros),
  { ...seconds("DURATION DURAT DUR", "ADADURA, to four places", (c) => c.event.durationMicros), places: 4 },
  number("ORGDURA", "ADADURA in units of 16 microseconds", (c) => Math.floor(c.event.durationMicros / 16)),
  seconds("CQDURA", "Seconds from arrival to start", ({ event }) => event.queueMicros),
  seconds("TOTDURA", "CQDURA + ADADURA", totalMicrosOf),
  milliseconds("THTIME", "Milliseconds of ADADURA not spent waiting", activeMicrosOf),
  milliseconds(
    "CMDRESP CMDRSP MCR",
    "The fewest milliseconds seen for this command code with response 0: a floor, not a latency",
    ({ shortestMicros }) => shortestMicros,
  ),
  milliseconds("ROUTTIME", "Milliseconds from the client's sending to arrival", (c) => c.event.routeMicros),
  number("ASSOIO ASSO-IO", "Reads of inverted lists from PostgreSQL", ({ event }) => event.associatorIos),
  number("DATAIO DATA-IO", "Reads of records from PostgreSQL", ({ event }) => event.dataIos),
  number("WORKIO WORK-IO", "Writes to the log", ({ event }) => event.workIos),
  number("IOS IO", "ASSOIO + DATAIO + WORKIO", iosOf),
  code("IOTYPE", "ASSO, DATA or WORK: where most of its I/Os went", ({ event }) => busiestComponent(event)),
  code("IOFUNC", "READ or WRITE: what those I/Os were", ({ event }) => {
    const component = busiestComponent(event);
    return component && (component === "WORK" ? "WRITE" : "READ");
  }),
  number("DESUPD DES", "Descriptors whose values it changed", ({ event }) => event.descriptorsUpdated),
  number("HOLDISN", "Records that the session holds afterwards", ({ event }) => event.recordsHeld),
  code("CMDSTAT", "SIMPLE, COMPLEX (searches) or UPDATE", ({ event }) => classOf(event)),
  hex("CMDTYPE TYPECMD CMD-TYPE", "CMDSTAT as 01, 42 or 04", ({ event }) => TYPE_CODES[classOf(event)]),
  code("SRCHTYPE", "ALGO-1 to ALGO-4, MIXED or NONDES", ({ event }) => SEARCH_TYPES[event.searchType] ?? ""),
  code("CALLTYPE", "PHYSICAL, or REMOTE if routed", ({ caller }) => (caller?.routed ? "REMOTE" : "PHYSICAL")),
  text("DBNAME", "Database name", ({ batch }) => batch.databaseName),
  text("FILENAME", "File name, or FCB-UNAVAILABLE", ({ batch, event }) =>
    event.file === 0 ? "" : (batch.fileNames[event.file] ?? "FCB-UNAVAILABLE"),
  ),
  code("FILETYPE", "USER for any defined file", ({ batch, event }) =>
    batch.fileNames[event.file] === undefined ? "" : "USER",
  ),
];

/** What Adabas Review does not measure. */
export const waitFields: readonly Field[] = [
  seconds("HOLDWAIT", "Seconds spent waiting for holds", holdWaitOf),
  number("WAITFILE", "File of the record waited for, or refused", (c) => c.event.holdConflict?.file ?? 0),
  number("WAITISN", "ISN of that record", ({ event }) => event.holdConflict?.isn ?? 0),
  number("HOLDER", "UQUID of the session that held it", (command) => holderOf(command)?.session ?? 0),
  text("HOLDETID", "The holder's ETID", (command) => holderOf(command)?.userId),
  text("HOLDJOB", "The holder's job", (command) => holderOf(command)?.names?.job),
  text("HOLDUSER", "The holder's end user", (command) => holderOf(command)?.names?.user),
  text("HOLDAPPL", "The holder's application", (command) => holderOf(command)?.names?.application),
  text("HOLDPROG", "The holder's program", (command) => holderOf(command)?.names?.program),
  seconds("READWAIT", "Seconds spent waiting for reads from PostgreSQL", (c) => c.event.readWaitMicros),
  seconds("COMMITWAIT", "Seconds spent waiting for the log", ({ event }) => event.commitWaitMicros),
  {
    ...seconds("ROUNDTRIP", "Seconds from the client's sending to its reply", (c) => c.roundTripMicros),
    only: "client",
  },
  {
    ...seconds("TRANSPORT", "ROUNDTRIP - TOTDURA", (c) => Math.max(0, c.roundTripMicros - totalMicrosOf(c))),
    only: "client",
  },
];
