import type { Clock } from "../clock.ts";
import type { LoggedCommand } from "../logged-command.ts";
import type { Row } from "../rows/row.ts";

export type BufferKind = "format" | "record" | "search" | "value" | "isn";

/** A nucleus sends no more of a buffer. */
export const BUFFER_BYTES_MAX = 2048;

type Reader<Value> = (command: LoggedCommand) => Value;

interface Described {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly description: string;
  /** The only kind of report that can have it. */
  readonly only?: "summary" | "client";
  /** The buffer that must travel for it, and how much of it a summary needs. */
  readonly buffer?: { readonly kind: BufferKind; readonly bytes: number };
}

export interface NumberField extends Described {
  readonly type: "number";
  /** `read` gives a whole number, so that sums are exact; this many of its digits are decimal places. */
  readonly decimals: number;
  /** The places shown, if fewer. */
  readonly places?: number;
  /** It describes a row, by this function, and so is never a key. */
  readonly ofRow?: "SUM" | "AVG";
  readonly read: Reader<number>;
}

export interface TextField extends Described {
  /** A code is text that rules compare in any case. Bytes are read as Latin-1, one character each. */
  readonly type: "text" | "code" | "hex" | "bytes";
  readonly read: Reader<string>;
}

/** A command counts once for each value. */
export interface ListField extends Described {
  readonly type: "list";
  readonly read: Reader<readonly string[]>;
}

export interface RowField extends Described {
  readonly type: "row";
  readonly decimals?: number;
  /** The field that stands for it in a rule. */
  readonly inRules?: string;
  readonly show: (row: Row, clock: Clock) => string | number | undefined;
}

export type CommandField = NumberField | TextField | ListField;
export type Field = CommandField | RowField;

/** `names` is the field's name and then its aliases, with blanks between. */
export function described(names: string, description: string): Described {
  const [name = "", ...aliases] = names.split(" ");
  return { name, aliases, description };
}

export function number(names: string, description: string, read: Reader<number>, decimals = 0): NumberField {
  return { ...described(names, description), type: "number", decimals, read };
}

/** Read in microseconds. */
export function seconds(names: string, description: string, read: Reader<number>): NumberField {
  return number(names, description, read, 6);
}

/** Read in microseconds. */
export function milliseconds(names: string, description: string, read: Reader<number>): NumberField {
  return number(names, description, read, 3);
}

export function text(names: string, description: string, read: Reader<string | undefined>): TextField {
  return { ...described(names, description), type: "text", read: (command) => read(command) ?? "" };
}

export function code(names: string, description: string, read: Reader<string>): TextField {
  return { ...described(names, description), type: "code", read };
}

export function hex(names: string, description: string, read: Reader<string>): TextField {
  return { ...described(names, description), type: "hex", read };
}

export function bytes(names: string, description: string, read: Reader<Uint8Array | undefined>): TextField {
  return { ...described(names, description), type: "bytes", read: (command) => latin1(read(command)) };
}

function view(content: Uint8Array): Buffer {
  return Buffer.from(content.buffer, content.byteOffset, content.length);
}

export function latin1(content: Uint8Array | undefined): string {
  return content?.length ? view(content).toString("latin1") : "";
}

/** Absent bytes are zeros. */
export function hexOfBytes(content: Uint8Array, length: number): string {
  return view(content)
    .toString("hex")
    .toUpperCase()
    .padEnd(length * 2, "0");
}

export function hexOfNumber(value: number | bigint, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, "0").slice(-digits);
}

export function withoutTrailingBlanks(value: string): string {
  let end = value.length;
  while (end > 0 && value.charCodeAt(end - 1) === 0x20) end--;
  return value.slice(0, end);
}

/** Bytes as text if they are printable ASCII, and otherwise as a rule would write them. */
export function showBytes(content: string): string {
  // A copy, because a slice would keep the whole buffer in memory for as long as its row.
  if (/^[ -~]*$/.test(content)) return latin1(Buffer.from(withoutTrailingBlanks(content), "latin1"));
  return `X'${Buffer.from(content, "latin1").toString("hex").toUpperCase()}'`;
}
