import { Response } from "@inverta/call";
import type { Call } from "@inverta/call-server";

const starting = new Set(["L2", "L3", "L5", "L6", "L9", "S1", "S2", "S4", "S5", "S8", "S9"]);
/** Programs that never release their command IDs leave the oldest to be forgotten. */
const KEPT_MAX = 256;
/** It asks for a generated one, which the next call brings. */
const NO_ID_YET = "\xff\xff\xff\xff";

/** The read sequences and ISN lists that a session may still use. Their ISNs mean nothing under other rules. */
export class OpenCursors {
  readonly #open = new Set<string>();

  get isEmpty(): boolean {
    return this.#open.size === 0;
  }

  /** Whether `note` needs to see such a call. */
  concerns(command: string): boolean {
    return starting.has(command) || (!this.isEmpty && (command === "L1" || command === "L4"));
  }

  note(database: number, { command, commandId, option2 }: Call, response: number): void {
    if (!commandId || !(starting.has(command) || (option2 === "N" && this.concerns(command)))) return;
    this.#open.delete(keyOf(database, NO_ID_YET));
    if (response === Response.endOfFile) this.#open.delete(keyOf(database, commandId));
    if (response === Response.ok) this.#open.add(keyOf(database, commandId));
    if (this.#open.size > KEPT_MAX) this.#open.delete(this.#open.values().next().value as string);
  }

  /** Without a command ID, all of the database; without that, all. */
  release(database?: number, commandId = ""): void {
    const start = database === undefined ? "" : keyOf(database, commandId);
    for (const key of this.#open)
      if (key.startsWith(start) || key === keyOf(database ?? 0, NO_ID_YET)) this.#open.delete(key);
  }
}

function keyOf(database: number, commandId: string): string {
  return `${database}/${commandId}`;
}
