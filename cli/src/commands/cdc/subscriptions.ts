import type { Client } from "@connectrpc/connect";
import type { Subscription, SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import type { ChangeEventJson } from "@inverta/cdc/events";
import { type Command, InvalidArgumentError, Option } from "commander";
import { confirm } from "../../confirm.ts";
import { interruption } from "../../interruption.ts";
import { databaseOption, fileOption, jsonOption, wholeNumber } from "../../options.ts";
import { formatTable, note, print, printJson, printTable, write } from "../../output.ts";
import { openPlatform, type Platform } from "../../platform.ts";

const idleSecondsMax = 1_000_000;
const operations = { c: "store", u: "update", d: "delete" };

export function register(cdc: Command): void {
  cdc
    .command("subscribe")
    .description("publish the changes to some files, from now on")
    .argument("<name>", "letters, digits, hyphens and underscores")
    .addOption(filesOption())
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(subscribe);
  cdc
    .command("tail")
    .description("read a subscription's events, without consuming them")
    .argument("<name>", "the subscription")
    .addOption(
      new Option("--from <where>", "the oldest event, or the next").choices(["start", "now"]).default("now"),
    )
    .option("--count <number>", "stop after this many events", wholeNumber(1))
    .option("--idle <seconds>", "stop when none has come for this long", parseSeconds)
    .addOption(anyDatabaseOption())
    .addOption(jsonOption())
    .action(tail);
  cdc
    .command("list")
    .description("list the subscriptions, with position and lag")
    .addOption(anyDatabaseOption())
    .addOption(jsonOption())
    .action(list);
  cdc
    .command("unsubscribe")
    .description("delete a subscription and its events")
    .argument("<name>", "the subscription")
    .addOption(anyDatabaseOption())
    .option("--yes", "do not ask first")
    .action(unsubscribe);
}

function filesOption(): Option {
  const single = fileOption();
  return new Option(single.flags, "file number; repeat it for several files")
    .makeOptionMandatory()
    .argParser((text, earlier: unknown[] = []) => [...earlier, single.parseArg?.(text, undefined)]);
}

/** Names are unique among all databases, so the number only narrows the choice. */
function anyDatabaseOption(): Option {
  return databaseOption().default(0, "any");
}

function parseSeconds(text: string): number {
  if (/^\d*\.?\d+$/.test(text) && Number(text) > 0 && Number(text) <= idleSecondsMax) return Number(text);
  throw new InvalidArgumentError(`It must be a number above 0, up to ${idleSecondsMax}.`);
}

async function connect(platform: Platform): Promise<Client<typeof SubscriptionService>> {
  const { connectTo } = await import("@inverta/service/client");
  const { SubscriptionService } = await import("@inverta/api/cdc/v1/subscription");
  return connectTo(SubscriptionService, platform.address("cdc"), platform.token);
}

async function find(platform: Platform, name: string, database: number): Promise<Subscription> {
  const { subscriptions } = await (await connect(platform)).listSubscriptions({ database });
  const found = subscriptions.find((subscription) => subscription.name === name);
  if (found) return found;
  const place = database === 0 ? "" : ` in database ${database}`;
  throw new Error(`there is no subscription ${name}${place} (see "inverta cdc list")`);
}

async function subscribe(
  name: string,
  options: { file: number[]; db: number; json: boolean },
): Promise<void> {
  const client = await connect(await openPlatform());
  const { subscription, created } = await client.subscribe({
    name,
    database: options.db,
    files: options.file,
  });
  if (!subscription) throw new Error("cdc returned no subscription");
  const { startPosition, subjects, stream } = subscription;
  if (options.json) printJson({ ...subscriptionJson(subscription), created });
  else {
    const outcome = created ? `Subscribed ${name}` : `Subscription ${name} exists already`;
    print(`${outcome}: changes after position ${startPosition} go to ${subjects} (stream ${stream}).`);
  }
  noteTrouble(subscription);
}

async function list({ db, json }: { db: number; json: boolean }): Promise<void> {
  const { subscriptions } = await (await connect(await openPlatform())).listSubscriptions({ database: db });
  if (json) return printJson({ subscriptions: subscriptions.map(subscriptionJson) });
  if (subscriptions.length === 0) return print("There are no subscriptions.");
  printTable(
    ["NAME", "DB", "FILES", "POSITION", "LAG", "STATE", "SUBJECTS"],
    subscriptions.map((each) => [
      each.name,
      each.database,
      each.files.join(","),
      each.position,
      each.lag,
      stateOf(each),
      each.subjects,
    ]),
  );
  subscriptions.forEach(noteTrouble);
}

function stateOf({ problem }: Subscription): string {
  return problem ? "stalled" : "running";
}

function subscriptionJson(subscription: Subscription): object {
  const { name, database, files, stream, subjects, history, startPosition, position, lag, problem, warning } =
    subscription;
  return {
    name,
    db: database,
    files,
    stream,
    subjects,
    history,
    startPosition: String(startPosition),
    position: String(position),
    lag: Number(lag),
    state: stateOf(subscription),
    problem: problem || null,
    warning: warning || null,
  };
}

function noteTrouble({ name, problem, warning }: Subscription): void {
  if (problem) note(`${name} is stalled, and goes on once this is put right: ${problem}`);
  if (warning) note(`${name}: ${warning}`);
}

async function unsubscribe(name: string, { db, yes }: { db: number; yes?: boolean }): Promise<void> {
  const platform = await openPlatform();
  await find(platform, name, db);
  if (!yes) await confirm(`Delete subscription ${name} and all events in its stream?`);
  await (await connect(platform)).unsubscribe({ name });
  print(`Deleted subscription ${name}.`);
}

async function tail(
  name: string,
  {
    from,
    count,
    idle,
    db,
    json,
  }: { from: "start" | "now"; count?: number; idle?: number; db: number; json: boolean },
): Promise<void> {
  const { NoStreamError, tailEvents } = await import("../../tail-events.ts");
  const platform = await openPlatform();
  if (db !== 0) await find(platform, name, db);
  const idleMs = idle === undefined ? undefined : idle * 1000;
  try {
    for await (const event of tailEvents({
      natsUrl: platform.natsUrl,
      name,
      from,
      count,
      idleMs,
      signal: interruption(),
    })) {
      await write(`${json ? JSON.stringify(event) : describeEvent(event)}\n`);
    }
  } catch (error) {
    const known = error instanceof NoStreamError && (await find(platform, name, db).catch(() => undefined));
    if (!known) throw error;
    throw new Error(`subscription ${name} has no stream yet: ${known.problem || "it is being created"}`);
  }
}

/** One line. For an update it has only the fields that changed. */
function describeEvent({ op, before, after, source }: ChangeEventJson): string {
  const fields = Object.keys({ ...before, ...after }).flatMap((name) => {
    const [was, is] = [before, after].map((record) => JSON.stringify(record?.[name]));
    if (name === "ISN" || was === is) return [];
    return before && after ? `${name}: ${was} -> ${is}` : `${name}=${is ?? was}`;
  });
  const { commitTime, position, index, file, isn } = source;
  const cells = [commitTime, `${position}.${index}`, operations[op].padEnd(6), `file ${file} ISN ${isn}`];
  return formatTable([], [[...cells, fields.join(", ") || "(no field changed)"]]);
}
