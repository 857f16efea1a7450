import type { Target } from "@inverta/api/cdc/v1/target";
import { confirm } from "../confirm.ts";
import { note, print, printJson, printTable } from "../output.ts";
import { counted, withProgress } from "../progress.ts";
import { connect, find, type TargetClient, type TargetOptions } from "./client.ts";

interface WaitOptions extends TargetOptions {
  wait?: boolean;
}

interface AddOptions extends WaitOptions {
  file: number[];
  url: string;
  schema: string;
  flatten?: { file: number; field: string; count: number }[];
  valueBytesMax?: number;
}

/** By the numbers of TargetState, whose module is slow to load. */
const states = ["unknown", "loading", "running", "paused", "failing", "given-up"] as const;

export async function add(name: string, options: AddOptions): Promise<void> {
  const { db: database, file: files, url, schema, flatten, valueBytesMax } = options;
  const client = await connect();
  const { target, created } = await client.addTarget({
    name,
    database,
    files,
    url,
    schema,
    flatten,
    valueBytesMax,
  });
  if (!created) note(`Target ${name} exists already.`);
  await finish(client, target, options);
}

export const pause = (name: string, options: TargetOptions): Promise<void> =>
  update(name, { paused: true }, options);
export const resume = (name: string, options: WaitOptions): Promise<void> =>
  update(name, { paused: false }, options);
export const reload = (name: string, options: WaitOptions): Promise<void> =>
  update(name, { paused: false, reload: true }, options);
export const setUrl = (name: string, options: WaitOptions & { url: string }): Promise<void> =>
  update(name, { url: options.url }, options);

async function update(
  name: string,
  changes: { paused?: boolean; reload?: boolean; url?: string },
  options: WaitOptions,
): Promise<void> {
  const { client } = await find(name, options.db);
  await finish(client, (await client.updateTarget({ name, ...changes })).target, options);
}

export async function status(name: string, options: WaitOptions): Promise<void> {
  const { client, target } = await find(name, options.db);
  if (options.wait) return finish(client, target, options);
  show(target, options.json);
  noteTrouble(target);
}

/** Waits if asked to, shows the target, and fails if it is in trouble. */
async function finish(
  client: TargetClient,
  first: Target | undefined,
  { wait, json }: WaitOptions,
): Promise<void> {
  if (!first) throw new Error("cdc returned no target");
  let target = first;
  if (wait && !target.problem) {
    const describe = (): string =>
      states[target.state] === "loading"
        ? `${counted(target.recordsLoaded, "record")} loaded`
        : `${target.lag} log entries to go`;
    await withProgress(describe, async () => {
      for await (const response of client.awaitTarget({ name: first.name }))
        target = response.target ?? target;
    });
  }
  show(target, json);
  if (target.problem) throw new Error(troubleOf(target));
}

export async function list({ db, json }: TargetOptions): Promise<void> {
  const { targets } = await (await connect()).listTargets({ database: db });
  if (json) return printJson({ targets: targets.map(targetJson) });
  if (targets.length === 0) return print("There are no targets.");
  printTable(
    ["NAME", "DB", "FILES", "POSITION", "LAG", "STATE", "SCHEMA", "URL"],
    targets.map((each) => [
      each.name,
      each.database,
      each.files.map(({ file, deleted }) => (deleted ? `${file} (deleted)` : file)).join(","),
      each.position,
      each.position === undefined ? undefined : each.lag,
      states[each.state],
      each.schema,
      each.url,
    ]),
  );
  targets.forEach(noteTrouble);
}

export async function remove(
  name: string,
  { db, json, dropTables = false, yes }: TargetOptions & { dropTables?: boolean; yes: boolean },
): Promise<void> {
  const { client, target } = await find(name, db);
  const tables = `its tables in schema ${target.schema}`;
  if (!yes) await confirm(`Remove target ${name}, and ${dropTables ? "drop" : "stop updating"} ${tables}?`);
  await client.removeTarget({ name, dropTables });
  if (json) printJson({ name, droppedTables: dropTables });
  else print(`Removed target ${name}, and ${dropTables ? "dropped" : "left"} ${tables}.`);
}

function show(target: Target, json: boolean): void {
  if (json) printJson(targetJson(target));
  else showText(target);
}

function showText(target: Target): void {
  const { name, state, position, lag, schema, url, files, recordsLoaded } = target;
  const place = position === undefined ? "" : `, at position ${position} with a lag of ${lag}`;
  const loaded = recordsLoaded > 0 ? `, ${counted(recordsLoaded, "record")} so far` : "";
  print(`Target ${name} is ${states[state]}${loaded}${place}: schema ${schema} of ${url}`);
  for (const { file, deleted, tables } of files) {
    if (tables.length > 0 || deleted)
      print(`  file ${file}${deleted ? " (deleted)" : ""}: ${tables.join(", ")}`);
  }
}

function targetJson(target: Target): object {
  const { name, database, files, url, schema, state, position, lag, problem, recordsLoaded } = target;
  return {
    name,
    db: database,
    files: files.map(({ file, tables, deleted }) => ({ file, tables, deleted })),
    url,
    schema,
    state: states[state],
    position: position === undefined ? null : String(position),
    lag: position === undefined ? null : Number(lag),
    recordsLoaded: Number(recordsLoaded),
    problem: problem || null,
  };
}

function troubleOf({ name, state, problem }: Target): string {
  if (states[state] === "given-up") return `target ${name} was given up: ${problem}`;
  return `target ${name} is failing, and tries again until it is paused or removed: ${problem}`;
}

function noteTrouble(target: Target): void {
  if (target.problem) note(troubleOf(target));
}
