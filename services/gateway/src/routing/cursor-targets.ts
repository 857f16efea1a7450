import { Response } from "@inverta/call";
import type { Call } from "@inverta/call-server";
import type { Target } from "./translation.ts";

const sequenceCommands = new Set(["L2", "L3", "L5", "L6", "L9", "S1", "S2", "S4", "S5", "S8", "S9"]);
/** Programs that never release their command IDs leave the oldest to be forgotten. */
const KEPT_MAX = 256;

export function mayStartCursor(command: string): boolean {
  return sequenceCommands.has(command);
}

/** Where each read sequence and ISN list began, so that it ends there whatever becomes of the rules. */
export class CursorTargets {
  readonly #targets = new Map<string, Target & { sourceFile: number }>();

  get isEmpty(): boolean {
    return this.#targets.size === 0;
  }

  find(database: number, call: Call): Target | undefined {
    const found = usesCursor(call) ? this.#targets.get(keyOf(database, call.commandId)) : undefined;
    return found?.sourceFile === call.file ? found : undefined;
  }

  note(database: number, call: Call, target: Target, response: number): void {
    if (!usesCursor(call)) return;
    const key = keyOf(database, call.commandId);
    if (response === Response.endOfFile) this.#targets.delete(key);
    if (response !== Response.ok) return;
    this.#targets.set(key, { ...target, sourceFile: call.file });
    if (this.#targets.size > KEPT_MAX) this.#targets.delete(this.#targets.keys().next().value as string);
  }

  /** Without a command ID, all of the database. */
  release(database: number, commandId = ""): void {
    for (const key of this.#targets.keys())
      if (key.startsWith(keyOf(database, commandId))) this.#targets.delete(key);
  }

  clear(): void {
    this.#targets.clear();
  }
}

function usesCursor({ command, commandId, option2 }: Call): boolean {
  return (
    commandId !== "" &&
    (sequenceCommands.has(command) || (option2 === "N" && (command === "L1" || command === "L4")))
  );
}

function keyOf(database: number, commandId: string): string {
  return `${database}/${commandId}`;
}
