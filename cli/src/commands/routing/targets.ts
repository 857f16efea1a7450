import { InvalidArgumentError } from "commander";
import { databaseNumber, fileNumber } from "../../options.ts";

export interface Target {
  database: number;
  file: number;
}

/** DB/FILE, or with `needsFile` false also DB alone, which gives file 0. */
export function parseTarget(text: string, needsFile = true): Target {
  const [, database, file] = /^(\d+)(?:\/(\d+))?$/.exec(text) ?? [];
  if (!database || (needsFile && !file))
    throw new InvalidArgumentError(`It must name ${needsFile ? "DB/FILE" : "DB or DB/FILE"}, as in 2/11.`);
  return { database: databaseNumber(database), file: file ? fileNumber(file) : 0 };
}

/** Adds HIGH=DB/FILE, or DB/FILE, to those before. A high value may hold an equals sign, and `*` is none. */
export function addPart(
  text: string,
  earlier: (Target & { high?: string })[] = [],
): (Target & { high?: string })[] {
  const at = text.lastIndexOf("=");
  const high = at < 0 ? "*" : text.slice(0, at);
  return [...earlier, { ...parseTarget(text.slice(at + 1)), ...(high !== "*" && { high }) }];
}
