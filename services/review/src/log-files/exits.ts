import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf, SettingError } from "@inverta/service";

export type Exit = (argument: object) => unknown;

/** The functions that the operator's module exports. A report can only name one; it cannot name a path. */
export async function loadExits(env: string, path: string | undefined): Promise<Map<string, Exit>> {
  if (path === undefined) return new Map();
  const exported: Record<string, unknown> = await import(pathToFileURL(resolve(path)).href).catch(
    (error: unknown) => {
      throw new SettingError(`${env} names a module that cannot be loaded: ${messageOf(error)}`);
    },
  );
  const exits = Object.entries(exported).filter(
    (entry): entry is [string, Exit] => typeof entry[1] === "function",
  );
  if (exits.length === 0) throw new SettingError(`${env} names a module that exports no function`);
  return new Map(exits);
}

/** Returns what the exit returns at once. A promise is not awaited, and no failure goes further than `onFailure`. */
export function callExit(
  exit: Exit | undefined,
  argument: object,
  onFailure: (reason: string) => void,
): unknown {
  const failed = (error: unknown): void => onFailure(messageOf(error));
  if (!exit) return failed("the exit module does not export it");
  try {
    const result = exit(argument);
    if (!(result instanceof Promise)) return result;
    result.catch(failed);
  } catch (error) {
    failed(error);
  }
  return undefined;
}
