import type { Subscription } from "@inverta/api/cdc/v1/subscription";
import type { Command } from "commander";
import { confirm } from "../../confirm.ts";
import { UsageError } from "../../failure.ts";
import { databaseOption, fileOption, filesOption, jsonOption, wholeNumber } from "../../options.ts";
import { print, printJson } from "../../output.ts";
import { parseTime } from "../log/units.ts";
import { connect, connectFor } from "./subscription-client.ts";
import {
  addDefinitionOptions,
  addFile,
  type DefinitionOptions,
  definitionOf,
  subscriptionCommand,
} from "./subscription-options.ts";
import { noteTrouble, subscriptionJson } from "./subscription-status.ts";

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

async function report(
  subscription: Subscription | undefined,
  { json }: Common,
  text: (subscription: Subscription) => string,
  more: object = {},
): Promise<void> {
  if (!subscription) throw new Error("cdc returned no subscription");
  if (json) printJson({ ...(await subscriptionJson(subscription)), ...more });
  else print(text(subscription));
  noteTrouble(subscription);
}

async function subscribe(
  name: string,
  options: Common & DefinitionOptions & { file: number[]; initialState?: boolean },
): Promise<void> {
  const { db: database, file: files, initialState } = options;
  const request = { name, database, files, initialState, ...(await definitionOf(options)) };
  const { subscription, created } = await (await connect()).subscribe(request);
  const outcome = created ? `Subscribed ${name}` : `Subscription ${name} exists already`;
  const what = initialState ? "the records, and the changes" : "changes";
  await report(
    subscription,
    options,
    ({ startPosition, subjects, stream }) =>
      `${outcome}: ${what} after position ${startPosition} go to ${subjects} (stream ${stream}).`,
    { created },
  );
}

async function change(
  name: string,
  options: Common & DefinitionOptions & { addFile?: number[]; removeFile?: number[] },
): Promise<void> {
  const { db, json: _json, ...changes } = options;
  if (Object.keys(changes).length === 0)
    throw new UsageError('say what to change (see "inverta cdc change --help")');
  const { subscription, position } = await (await connectFor(name, db)).changeSubscription({
    name,
    addFiles: options.addFile,
    removeFiles: options.removeFile,
    ...(await definitionOf(options)),
  });
  const scope = position === undefined ? "" : `, for the changes after position ${position}`;
  await report(subscription, options, () => `Changed ${name}${scope}.`, {
    afterPosition: position?.toString() ?? null,
  });
}

async function pause(name: string, options: Common, paused: boolean): Promise<void> {
  const { subscription } = await (await connectFor(name, options.db)).changeSubscription({ name, paused });
  await report(
    subscription,
    options,
    ({ position }) => `${paused ? "Paused" : "Resumed"} ${name} at position ${position}.`,
  );
}

async function sendInitialState(
  name: string,
  options: Common & { file?: number; fromIsn?: number; toIsn?: number },
): Promise<void> {
  const { db, file, fromIsn, toIsn } = options;
  const { subscription, position } = await (await connectFor(name, db)).sendInitialState({
    name,
    file,
    fromIsn,
    toIsn,
  });
  await report(
    subscription,
    options,
    () => `${name} sends the records among the changes after position ${position}.`,
    {
      afterPosition: String(position),
    },
  );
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
  const { subscription, position } = await (await connectFor(name, db)).replay({ name, from });
  await report(subscription, options, () => `${name} goes on after position ${position}.`, {
    afterPosition: String(position),
  });
}

async function dropConsumer(
  name: string,
  consumer: string,
  { db, yes }: { db: number; yes?: boolean },
): Promise<void> {
  const client = await connectFor(name, db);
  if (!yes) await confirm(`Forget how far ${consumer} has read subscription ${name}?`);
  await client.dropConsumer({ name, consumer });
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
