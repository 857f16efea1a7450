import type { CommandEvent, CommandLogBatch } from "@inverta/api/review/v1/command_log";

/** One call, with all that a field can be read from. */
export interface LoggedCommand {
  readonly batch: CommandLogBatch;
  readonly event: CommandEvent;
  readonly sequence: number;
  readonly timeMicros: number;
  /** The shortest successful run of this command code in this database so far. */
  readonly shortestMicros: number;
}

interface TextField {
  readonly type: "text";
  readonly description: string;
  read(command: LoggedCommand): string;
}

interface NumericField {
  readonly type: "number";
  readonly description: string;
  /** `read` gives a whole number, so that sums are exact; this many of its digits are decimal places. */
  readonly decimals: number;
  read(command: LoggedCommand): number;
}

export type Field = TextField | NumericField;

function text(description: string, read: TextField["read"]): TextField {
  return { type: "text", description, read };
}

function numeric(description: string, read: NumericField["read"], decimals = 0): NumericField {
  return { type: "number", description, read, decimals };
}

/** What reports can show, under Review's names. */
export const fields = {
  DBID: numeric("Database number", ({ batch }) => batch.database),
  NUCID: numeric("The run of the nucleus", ({ batch }) => Number(batch.nucleus)),
  SEQUENCE: numeric("Running number of the command in that run", ({ sequence }) => sequence),

  CMD: text("Command code", ({ event }) => event.command),
  FILE: numeric("File number; 0 for a command that takes none", ({ event }) => event.file),
  FILENAME: text("File name", ({ batch, event }) =>
    event.file === 0 ? "" : (batch.fileNames[event.file] ?? "FCB-UNAVAILABLE"),
  ),
  RSP: numeric("Response code", ({ event }) => event.response),
  RSPSUB: numeric("Response subcode", ({ event }) => event.subcode),
  ISN: numeric("The ISN returned", ({ event }) => event.isn),
  ISNQ: numeric("Records found by a search or L9", ({ event }) => event.isnQuantity),

  COMMANDS: numeric("Number of commands", () => 1),
  ADADURA: numeric("Seconds from start to reply, waits included", ({ event }) => event.durationMicros, 6),
  CMDRESP: numeric(
    "Least milliseconds seen for this command code",
    ({ shortestMicros }) => shortestMicros,
    3,
  ),

  ASSOIO: numeric("Reads of inverted lists", ({ event }) => event.associatorIos),
  DATAIO: numeric("Reads of records", ({ event }) => event.dataIos),
  WORKIO: numeric("Writes to the log", ({ event }) => event.workIos),
  IOS: numeric(
    "ASSOIO + DATAIO + WORKIO",
    ({ event }) => event.associatorIos + event.dataIos + event.workIos,
  ),
} satisfies Record<string, Field>;

export type FieldName = keyof typeof fields;

export type NumericFieldName = {
  [Name in FieldName]: (typeof fields)[Name] extends NumericField ? Name : never;
}[FieldName];

export function decimalsOf(name: FieldName): number {
  const field: Field = fields[name];
  return field.type === "number" ? field.decimals : 0;
}
