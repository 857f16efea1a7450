import type { Client } from "@connectrpc/connect";
import { type LogItem, LogItemKind } from "@inverta/api/plog/v1/log_item";
import type { PlogService, Segment } from "@inverta/api/plog/v1/plog";
import { print, printJson } from "../../output.ts";
import { printable } from "../../terminal.ts";
import { printItems } from "../log/items.ts";
import { connectPlog, type LogOptions } from "../log/sources.ts";
import { timeText } from "../log/units.ts";
import { hex } from "./dump-text.ts";

export interface ListOptions extends LogOptions {
  file?: number[];
  /** In microseconds; `to` is the first that is left out. */
  from?: bigint;
  to?: bigint;
  extended?: boolean;
}

type Plog = Client<typeof PlogService>;

export async function listCheckpoints(name = "", options: ListOptions): Promise<void> {
  const plog = await connectPlog();
  const pages = chosen(plog, name, options);
  if (!options.extended) return printItems(pages, options.json);
  for await (const { items } of pages) {
    for await (const [item, segment] of extended(plog, options.db, items))
      printExtended(item, segment, options.json);
  }
}

async function* chosen(
  plog: Plog,
  name: string,
  { db, file: files, from = 0n, to }: ListOptions,
): AsyncGenerator<{ items: LogItem[] }> {
  const parts = name.split(/\*+/);
  const pattern = new RegExp(`^${parts.map(RegExp.escape).join(".*")}$`);
  const isChosen = ({ checkpoint, file, timeMicros }: LogItem): boolean =>
    (!name || pattern.test(checkpoint)) &&
    (files?.includes(file) ?? true) &&
    timeMicros >= from &&
    (!to || timeMicros < to);
  for await (const { items } of plog.listCheckpoints({ database: db, name: parts.length > 1 ? "" : name }))
    yield { items: items.filter(isChosen) };
}

/** The list lacks sessions and data, so those segments are read that hold a program's checkpoint. */
async function* extended(
  plog: Plog,
  database: number,
  items: LogItem[],
): AsyncGenerator<[LogItem, Segment | undefined]> {
  let segments: Segment[] = [];
  for (let rest = items; rest[0]; ) {
    const { position } = rest[0];
    const holds = ({ lastPosition }: Segment): boolean => lastPosition >= position;
    if (!segments.some(holds))
      ({ segments } = await plog.listSegments({ database, afterPosition: position - 1n }));
    const segment = segments.find(holds);
    const together = rest.filter((item) => !segment || item.position <= segment.lastPosition);
    rest = rest.slice(together.length);
    const whole = await readWhole(
      plog,
      database,
      together.filter(({ kind }) => kind === LogItemKind.CHECKPOINT),
    );
    for (const item of together) yield [whole.get(item.position) ?? item, segment];
  }
}

async function readWhole(plog: Plog, database: number, items: LogItem[]): Promise<Map<bigint, LogItem>> {
  const [first, last] = [items[0], items.at(-1)];
  if (!first || !last) return new Map();
  const range = { database, afterPosition: first.position - 1n, untilPosition: last.position };
  const pages = await Array.fromAsync(
    plog.printLog({ range, filter: { kinds: [LogItemKind.CHECKPOINT], contents: true } }),
  );
  return new Map(pages.flatMap((page) => page.items.map((item) => [item.position, item])));
}

function printExtended(item: LogItem, segment: Segment | undefined, json: boolean): void {
  const { position, timeMicros, kind, checkpoint, detail } = item;
  const time = timeText(timeMicros);
  const facts = {
    file: item.file || undefined,
    user: item.userId || undefined,
    session: item.session || undefined,
    segment: segment?.name,
    dataHex: hex(item.data).toLowerCase() || undefined,
  };
  if (json) {
    const kindName = kind === LogItemKind.FILE ? "file" : "checkpoint";
    printJson({ position: String(position), time, kind: kindName, checkpoint, detail, ...facts });
    return;
  }
  print(printable(`${checkpoint} at position ${position}, ${time}: ${detail}`));
  const { dataHex: data, ...others } = { ...facts, segment: facts.segment ?? "not archived yet" };
  for (const [label, value] of Object.entries({ ...others, data: data && `X'${data.toUpperCase()}'` }))
    if (value) print(printable(`  ${label.padEnd(8)} ${value}`));
}
