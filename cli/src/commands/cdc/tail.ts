import type { ChangeEventJson, NoticeJson } from "@inverta/events";
import { parseServers } from "@inverta/service/server-urls";
import { type Command, InvalidArgumentError, Option } from "commander";
import { interruption } from "../../interruption.ts";
import { fileOption, jsonOption, wholeNumber } from "../../options.ts";
import { formatTable, note, write } from "../../output.ts";
import { openPlatform } from "../../platform.ts";
import { connect, connectFor, find } from "./subscription-client.ts";
import { subscriptionCommand } from "./subscription-options.ts";

const idleSecondsMax = 1_000_000;
const operations = { c: "store", u: "update", d: "delete", r: "record" };

interface TailOptions {
  from: "start" | "now";
  count?: number;
  idle?: number;
  notices?: boolean;
  db: number;
  json: boolean;
}

interface Reference {
  id: string;
  chunks: number;
  bytes: number;
}

export function register(cdc: Command): void {
  subscriptionCommand(cdc, "tail", "read a subscription's events, without consuming them")
    .addOption(
      new Option("--from <where>", "the oldest event, or the next").choices(["start", "now"]).default("now"),
    )
    .option("--count <number>", "stop after this many events", wholeNumber(1))
    .option("--idle <seconds>", "stop when none has come for this long", parseSeconds)
    .option("--notices", "print and count notices like events, in place of showing them on standard error")
    .addOption(jsonOption())
    .action(tail);
  subscriptionCommand(cdc, "fetch", "write a large value that an event refers to, to standard output")
    .argument("<reference>", `the field's value in the event: '{"largeObject":{…}}'`, parseReference)
    .addOption(fileOption())
    .requiredOption("--field <name>", "the field's long or short name")
    .action(fetchValue);
}

function parseSeconds(text: string): number {
  if (/^\d*\.?\d+$/.test(text) && Number(text) > 0 && Number(text) <= idleSecondsMax) return Number(text);
  throw new InvalidArgumentError(`It must be a number above 0, up to ${idleSecondsMax}.`);
}

function parseReference(text: string): Reference {
  try {
    const json = JSON.parse(text);
    const { id, chunks, bytes } = json.largeObject ?? json;
    if (typeof id === "string" && [chunks, bytes].every((count) => count === count >>> 0))
      return { id, chunks, bytes };
  } catch {
    // Reported below, like any other text that is no reference.
  }
  throw new InvalidArgumentError(
    'It must be JSON such as {"largeObject":{"id":"…","chunks":2,"bytes":300000}}.',
  );
}

async function tail(name: string, { from, count, idle, notices, db, json }: TailOptions): Promise<void> {
  const { tailEvents } = await import("../../tail-events.ts");
  const { NoStreamError } = await import("@inverta/events");
  const { EventSpans } = await import("../../traces/event-spans.ts");
  const platform = await openPlatform();
  // NATS takes spans only from the platform's own user.
  const maySendSpans = platform.isOwner || parseServers(platform.natsUrl)?.username;
  await using spans = new EventSpans(maySendSpans ? platform.natsUrl : undefined, name);
  if (db !== 0) await find(await connect(platform), name, db);
  const idleMs = idle === undefined ? undefined : idle * 1000;
  let seen = 0;
  try {
    for await (const message of tailEvents(platform, { name, from, idleMs, signal: interruption() })) {
      if ("notice" in message && !notices) {
        note(describeNotice(message));
        continue;
      }
      if ("notice" in message) await write(`${json ? JSON.stringify(message) : describeNotice(message)}\n`);
      else
        await spans.process(message, () =>
          write(`${json ? JSON.stringify(message) : describeEvent(message)}\n`),
        );
      if (++seen === count) break;
    }
  } catch (error) {
    if (!(error instanceof NoStreamError)) throw error;
    const known = await connect(platform)
      .then((client) => find(client, name, db))
      .catch(() => undefined);
    if (!known) throw error;
    const problem = known.find((each) => each.problem)?.problem;
    throw new Error(`subscription ${name} has no stream yet: ${problem ?? "it is being created"}`);
  }
}

async function fetchValue(
  name: string,
  object: Reference,
  { db, file, field }: { db: number; file: number; field: string },
): Promise<void> {
  const client = await connectFor(name, db);
  for await (const { data } of client.readLargeObject({ name, file, field, object })) await write(data);
}

/** One line. For an update it has only the fields that changed. */
function describeEvent({ op, before, after, source, cause }: ChangeEventJson): string {
  const { commitTime, position, index, file, isn } = source;
  if (op === "t")
    return formatTable([], [[commitTime, position, `${cause}: all records of file ${file} are gone`]]);
  const fields = Object.keys({ ...before, ...after }).flatMap((name) => {
    const [was, is] = [before, after].map((record) => JSON.stringify(record?.[name]));
    if (name === "ISN" || was === is) return [];
    return before && after ? `${name}: ${was} -> ${is}` : `${name}=${is ?? was}`;
  });
  const log = source.realDb ? `db ${source.realDb}: ` : "";
  const place = op === "r" ? `${log}${position}` : `${log}${position}.${index}`;
  const cells = [commitTime, place, operations[op].padEnd(6), `file ${file} ISN ${isn}`];
  return formatTable([], [[...cells, fields.join(", ") || "(no field changed)"]]);
}

function describeNotice(message: NoticeJson): string {
  const { notice, time, position, db: _db, history: _history, fdt: _fdt, ddm: _ddm, ...details } = message;
  const texts = Object.entries(details).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  return formatTable([], [[time, position, notice, texts.join(", ")]]);
}
