// A data set is what one release wrote: a save, the archive, PostgreSQL's contents, and what they showed then.
import { join } from "node:path";
import type { TestHome } from "../support/platform.ts";

export const dataSetsFolder = join(import.meta.dirname, "data-sets");
export const cipherCode = "DATASET1";
export const files = [11, 12, 13, 14];

/** The records of each file, as JSON, and the ET data of the user who wrote them. */
export interface Contents {
  records: Record<number, unknown[]>;
  etData: string;
}

export interface Expected {
  /** At the end of the archive. */
  archived: Contents;
  /** With the entries that only the active log has. */
  latest: Contents;
  /** A token of this data set alone, which PostgreSQL holds as a hash. */
  token: string;
}

/** Runs a command that must succeed, and returns its output. */
export async function run(home: TestHome, line: string | string[], input?: string): Promise<string> {
  const args = typeof line === "string" ? line.split(" ") : line;
  const env = args.join(" ").includes("--file 14") ? { INVERTA_CIPHER_CODE: cipherCode } : {};
  const { code, stdout, stderr } = await home.inverta(args, { input, env });
  if (code !== 0) throw new Error(`inverta ${args.join(" ")} failed: ${stdout}${stderr}`);
  return stdout;
}

export function jsonLines(text: string): Record<string, unknown>[] {
  return text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

export async function call(home: TestHome, calls: object[], db = 1): Promise<Record<string, unknown>[]> {
  const lines = calls.map((each) => JSON.stringify(each)).join("\n");
  const replies = jsonLines(await run(home, `call --db ${db}`, lines));
  const refused = replies.find(({ rsp }) => rsp !== 0);
  if (refused) throw new Error(`a call failed: ${JSON.stringify(refused)}`);
  return replies;
}

export async function readContents(home: TestHome, db = 1): Promise<Contents> {
  const unloads = files.map(async (file) => [
    file,
    jsonLines(await run(home, `unload --db ${db} --file ${file}`)),
  ]);
  const records = Object.fromEntries(await Promise.all(unloads));
  const [reply] = await call(home, [{ cmd: "RE", op1: "I", add1: "WRITER", rbl: 8 }], db);
  return { records, etData: String(reply?.rb) };
}
