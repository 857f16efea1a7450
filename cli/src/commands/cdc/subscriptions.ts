import type { Subscription } from "@inverta/api/cdc/v1/subscription";
import type { Command } from "commander";
import { confirm } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { databaseOption, fileOption, filesOption, jsonOption, wholeNumber } from "../../options.ts";
import { print, printJson } from "../../output.ts";
import { parseTime } from "../log/units.ts";
import { connect, connectFor, forMembers } from "./subscription-client.ts";
import {
  addDefinitionOptions,
  addFile,
  type DefinitionOptions,
  definitionOf,
  subscriptionCommand,
} from "./subscription-options.ts";
import { noteTrouble, subscriptionJson, wholeJson } from "./subscription-status.ts";

const isnMax = 4_294_967_294;

interface Common {
  db: number;
  json: boolean;
}

export function register(cdc: Command): void {
  const command = (name: string, description: string): Command =>
    subscriptionCommand(cdc, name, description).addOption(jsonOption());
  addDefinitionOptions(
    cdc
      .command("subscribe")
      .description("publish the changes to some files, from now on")
      .argument("<name>", "letters, digits, hyphens and underscores")
      .addOption(filesOption())
      .option("--initial-state", "also send the records that the files hold"),
  )
    .addOption(databaseOption())
    .addOption(jsonOption())
    .action(subscribe);
  addDefinitionOptions(
    command("change", "change a subscription while it runs")
      .option("--add-file <number>", "publish this file too", addFile)
      .option("--remove-file <number>", "publish this file no longer", addFile),
  ).action(change);
  command("pause", "stop publishing; the log is kept meanwhile").action((name, options) =>
    pause(name, options, true),
  );
  command("resume", "go on publishing").action((name, options) => pause(name, options, false));
  command("initial-state", "send the records that a subscription's files hold")
    .addOption(fileOption().makeOptionMandatory(false))
    .option("--from-isn <isn>", "the first record", wholeNumber(1, isnMax))
    .option("--to-isn <isn>", "the last record", wholeNumber(1, isnMax))
    .action(sendInitialState);
  command("replay", "publish again from an earlier place in the log, or skip to a later one")
    .option("--after <position>", "go on after this position", wholeNumber(0))
    .option(
      "--from-time <time>",
      "with the first commit at this time or later (ISO 8601, default UTC)",
      parseTime,
    )
    .option("--after-checkpoint <name>", "after the latest checkpoint of this name")
    .option("--now", "after the log's end, which skips all that is unpublished")
    .action(replay);
  subscriptionCommand(
    cdc,
    "drop-consumer",
    "forget a consumer's place, so that a full stream does not wait for it",
  )
    .argument("<consumer>", 'as "inverta cdc status" names it')
    .option("--yes", "do not ask first")
    .action(dropConsumer);
  subscriptionCommand(cdc, "unsubscribe", "delete a subscription and its events")
    .option("--stray", "delete a stream that has lost its subscription, as after the loss of PostgreSQL")
    .option("--yes", "do not ask first")
    .action(unsubscribe);
}

interface Outcome {
  subscription?: Subscription | undefined;
  /** More keys for its JSON. */
  more?: object;
  text(subscription: Subscription): string;
}

/** A subscription to a partitioned file has an outcome for each member. */
async function report(name: string, { json }: Common, outcomes: Outcome[]): Promise<void> {
  const shown: Record<string, unknown>[] = [];
  for (const { subscription, more, text } of outcomes) {
    if (!subscription) throw new Error("cdc returned no subscription");
    if (json) shown.push({ ...(await subscriptionJson(subscription)), ...more });
    else print(text(subscription));
    noteTrouble(subscription);
  }
  if (json) printJson(wholeJson(name, shown));
}

async function subscribe(
  name: string,
  options: Common & DefinitionOptions & { file: number[]; initialState?: boolean },
): Promise<void> {
  const { db: database, file: files, initialState } = options;
  const request = { name, database, files, initialState, ...(await definitionOf(options)) };
  const { subscription, created, members } = await (await connect()).subscribe(request);
  const what = initialState ? "the records, and the changes" : "changes";
  const text = ({ name, startPosition, subjects, stream }: Subscription): string =>
    `${created ? `Subscribed ${name}` : `Subscription ${name} exists already`}: ${what} after position ${startPosition} go to ${subjects} (stream ${stream}).`;
  const all = members.length > 0 ? members : [subscription];
  await report(
    name,
    options,
    all.map((each) => ({ subscription: each, text, more: { created } })),
  );
}

async function change(
  name: string,
  options: Common & DefinitionOptions & { addFile?: number[]; removeFile?: number[] },
): Promise<void> {
  const { db, json: _json, ...changes } = options;
  if (Object.keys(changes).length === 0)
    throw new UsageError('say what to change (see "inverta cdc change --help")');
  const request = {
    addFiles: options.addFile,
    removeFiles: options.removeFile,
    ...(await definitionOf(options)),
  };
  const outcomes = await forMembers(name, db, async (client, name): Promise<Outcome> => {
    const { subscription, position } = await client.changeSubscription({ name, ...request });
    const scope = position === undefined ? "" : `, for the changes after position ${position}`;
    return {
      subscription,
      text: () => `Changed ${name}${scope}.`,
      more: { afterPosition: position?.toString() ?? null },
    };
  });
  await report(name, options, outcomes);
}

async function pause(name: string, options: Common, paused: boolean): Promise<void> {
  const outcomes = await forMembers(
    name,
    options.db,
    async (client, name): Promise<Outcome> => ({
      subscription: (await client.changeSubscription({ name, paused })).subscription,
      text: ({ position }) => `${paused ? "Paused" : "Resumed"} ${name} at position ${position}.`,
    }),
  );
  await report(name, options, outcomes);
}

async function sendInitialState(
  name: string,
  options: Common & { file?: number; fromIsn?: number; toIsn?: number },
): Promise<void> {
  const { db, file, fromIsn, toIsn } = options;
  const outcomes = await forMembers(name, db, async (client, name): Promise<Outcome> => {
    const { subscription, position } = await client.sendInitialState({ name, file, fromIsn, toIsn });
    const text = (): string => `${name} sends the records among the changes after position ${position}.`;
    return { subscription, text, more: { afterPosition: String(position) } };
  });
  await report(name, options, outcomes);
}

async function replay(
  name: string,
  options: Common & {
    after?: number;
    fromTime?: ReturnType<typeof parseTime>;
    afterCheckpoint?: string;
    now?: true;
  },
): Promise<void> {
  const { db, after, fromTime, afterCheckpoint, now } = options;
  const [from, ...more] = [
    after === undefined ? [] : ({ case: "afterPosition", value: BigInt(after) } as const),
    fromTime === undefined ? [] : ({ case: "time", value: fromTime } as const),
    afterCheckpoint === undefined ? [] : ({ case: "checkpoint", value: afterCheckpoint } as const),
    now === undefined ? [] : ({ case: "now", value: now } as const),
  ].flat();
  if (!from || more.length > 0)
    throw new UsageError("give one of --after, --from-time, --after-checkpoint and --now");
  const outcomes = await forMembers(name, db, async (client, member): Promise<Outcome> => {
    if (member !== name && from.case !== "now" && from.case !== "time")
      throw new Error(`positions and checkpoints belong to one database; name a member, such as ${member}`);
    const { subscription, position } = await client.replay({ name: member, from });
    const text = (): string => `${member} goes on after position ${position}.`;
    return { subscription, text, more: { afterPosition: String(position) } };
  });
  await report(name, options, outcomes);
}

async function dropConsumer(
  name: string,
  consumer: string,
  { db, yes }: { db: number; yes?: boolean },
): Promise<void> {
  await connectFor(name, db);
  if (!yes) await confirm(`Forget how far ${consumer} has read subscription ${name}?`);
  await forMembers(name, db, (client, member) => client.dropConsumer({ name: member, consumer }));
  print(`Dropped consumer ${consumer}.`);
}

async function unsubscribe(
  name: string,
  { db, stray, yes }: { db: number; stray?: boolean; yes?: boolean },
): Promise<void> {
  const client = await (stray ? connect() : connectFor(name, db));
  if (!yes) await confirm(`Delete subscription ${name} and all events in its stream?`);
  await client.unsubscribe({ name, stray });
  print(`Deleted subscription ${name}.`);
}
