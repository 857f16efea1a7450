import type { InitialState, StreamStatus, Subscription } from "@inverta/api/cdc/v1/subscription";
import type { Command } from "commander";
import { anyDatabaseOption, jsonOption } from "../../options.ts";
import { type Cell, note, print, printJson, printTable } from "../../output.ts";
import { ageText, sizeText } from "../log/units.ts";
import { connect, forMembers } from "./subscription-client.ts";
import { subscriptionCommand } from "./subscription-options.ts";

export function register(cdc: Command): void {
  cdc
    .command("list")
    .description("list the subscriptions, with position and lag")
    .addOption(anyDatabaseOption())
    .addOption(jsonOption())
    .action(list);
  subscriptionCommand(cdc, "status", "show a subscription's definition, lag, stream and consumers")
    .addOption(jsonOption())
    .action(status);
}

async function list({ db, json }: { db: number; json: boolean }): Promise<void> {
  const { subscriptions } = await (await connect()).listSubscriptions({ database: db });
  if (json) return printJson({ subscriptions: await Promise.all(subscriptions.map(subscriptionJson)) });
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

async function status(name: string, { db, json }: { db: number; json: boolean }): Promise<void> {
  const found = await forMembers(name, db, async (client, member) => {
    const { subscription, stream } = await client.getSubscription({ name: member });
    if (!subscription) throw new Error("cdc returned no subscription");
    const consumers = stream?.consumers.map(({ name, lag }) => ({ name, lag: Number(lag) }));
    const held = stream && { messages: Number(stream.messages), bytes: Number(stream.bytes), consumers };
    const shown = {
      ...(await subscriptionJson(subscription)),
      messages: null,
      bytes: null,
      consumers: null,
      ...held,
    };
    return { subscription, stream, shown };
  });
  if (json)
    return printJson(
      wholeJson(
        name,
        found.map(({ shown }) => shown),
      ),
    );
  for (const [index, { subscription, stream, shown }] of found.entries()) {
    if (index > 0) print("");
    printStatus(subscription, stream, shown);
  }
}

/** What is shown of the subscription or member of that name, or else a list of the members. */
export function wholeJson(name: string, shown: Record<string, unknown>[]): object {
  return shown.find((each) => each.name === name) ?? { name, members: shown };
}

function printStatus(
  subscription: Subscription,
  stream: StreamStatus | undefined,
  shown: Record<string, unknown>,
): void {
  const { name, membership } = subscription;
  const { position, lag, files, selections, initialStates, changePosition, limits } = subscription;
  const limitTexts = [
    limits?.bytesMax ? `${sizeText(limits.bytesMax)}, then ${shown.whenFull}` : [],
    limits?.ageSecondsMax ? ageText(BigInt(limits.ageSecondsMax)) : [],
  ].flat();
  const rows: Cell[][] = [
    ...(membership
      ? [["Member", `${name}, for file ${membership.file} of database ${membership.database}`]]
      : []),
    ["State", stateOf(subscription)],
    ["Position", `${position}, ${lag} log entries behind`],
    ["Files", `${files.join(", ")} of database ${subscription.database}`],
    ...selections.flatMap(({ file, fields, filter }) => [
      ...(fields ? [["Fields", `${file}: ${fields}`]] : []),
      ...(filter ? [["Filter", `${file}: ${filter}`]] : []),
    ]),
    ...(changePosition === undefined ? [] : [["Change", `takes effect after position ${changePosition}`]]),
    ...initialStates.map((state) => ["Initial state", initialStateText(state)]),
    ["Subjects", `${subscription.subjects}, as ${shown.encoding}`],
    [
      "Stream",
      `${subscription.stream}${stream ? `: ${stream.messages} messages, ${sizeText(stream.bytes)}` : ""}`,
    ],
    ["Limits", limitTexts.join("; ") || "none"],
    ...(stream?.consumers ?? []).map(({ name, lag }) => ["Consumer", `${name}, ${lag} messages behind`]),
  ];
  printTable([], rows);
  noteTrouble(subscription);
}

function initialStateText({ file, records, nextIsn }: InitialState): string {
  return `file ${file}: ${records} records sent, next ISN ${nextIsn}`;
}

function stateOf({ problem, paused, initialStates }: Subscription): string {
  if (paused) return "paused";
  if (problem) return "stalled";
  return initialStates.length > 0 ? "initial-state" : "running";
}

export async function subscriptionJson(subscription: Subscription): Promise<Record<string, unknown>> {
  const { Encoding, WhenFull } = await import("@inverta/api/cdc/v1/subscription");
  const { name, database, files, stream, subjects, history, limits, changePosition, membership } =
    subscription;
  return {
    name,
    db: database,
    files,
    ...(membership && {
      memberOf: { name: membership.subscription, db: membership.database, file: membership.file },
    }),
    selections: subscription.selections.map(({ file, fields = null, filter = null }) => ({
      file,
      fields,
      filter,
    })),
    encoding: subscription.encoding === Encoding.PROTOBUF ? "protobuf" : "json",
    stream,
    subjects,
    maxBytes: Number(limits?.bytesMax) || null,
    maxAgeSeconds: limits?.ageSecondsMax || null,
    whenFull: limits?.whenFull === WhenFull.DROP ? "drop" : "stall",
    history,
    startPosition: String(subscription.startPosition),
    position: String(subscription.position),
    changePosition: changePosition === undefined ? null : String(changePosition),
    lag: Number(subscription.lag),
    state: stateOf(subscription),
    initialStates: subscription.initialStates.map(({ file, fromIsn, toIsn, nextIsn, records }) => ({
      file,
      fromIsn,
      toIsn,
      nextIsn,
      records,
    })),
    problem: subscription.problem || null,
    warning: subscription.warning || null,
  };
}

export function noteTrouble({ name, problem, warning }: Subscription): void {
  if (problem) note(`${name} is stalled, and goes on once this is put right: ${problem}`);
  if (warning) note(`${name}: ${warning}`);
}
