import type { LogItem } from "@inverta/api/plog/v1/log_item";
import { write } from "../../output.ts";
import { timeText } from "./units.ts";

/** In the order of LogItemKind, from 1. */
export const kindNames = [
  "store",
  "update",
  "delete",
  "commit",
  "checkpoint",
  "data",
  "file",
  "prepare",
  "backout",
];

/** Columns have fixed widths, since the lines are printed as they come. */
export async function printItems(pages: AsyncIterable<{ items: LogItem[] }>, json: boolean): Promise<void> {
  let heading = json ? "" : row(["POSITION", "TIME", "KIND", "FILE", "ISN", "USER", "DETAIL"]);
  for await (const { items } of pages) {
    await write(heading + items.map(json ? jsonLine : textLines).join(""));
    heading = "";
  }
  await write(heading);
}

function jsonLine(item: LogItem): string {
  const fields = {
    position: String(item.position),
    time: timeText(item.timeMicros),
    kind: kindNames[item.kind - 1],
    file: item.file || undefined,
    isn: Number(item.isn) || undefined,
    user: item.userId || undefined,
    session: item.session || undefined,
    checkpoint: item.checkpoint || undefined,
    detail: item.detail || undefined,
    transaction: item.globalId || undefined,
    before: item.beforeJson ? JSON.parse(item.beforeJson) : undefined,
    after: item.afterJson ? JSON.parse(item.afterJson) : undefined,
    dataHex: Buffer.from(item.data).toString("hex") || undefined,
  };
  return `${JSON.stringify(fields)}\n`;
}

function textLines(item: LogItem): string {
  const { position, timeMicros, kind, file, isn, userId, checkpoint, detail, beforeJson, afterJson } = item;
  const details = checkpoint ? `${checkpoint} (${detail})` : `${detail} ${item.globalId}`.trim();
  const cells = [position, timeText(timeMicros), kindNames[kind - 1], file || "", isn || "", userId, details];
  const contents = Object.entries({ before: beforeJson, after: afterJson, data: dataText(item.data) })
    .filter(([, text]) => text)
    .map(([label, text]) => line(`${label.padStart(18)}  ${text}`));
  return row(cells.map(String)) + contents.join("");
}

function dataText(data: Uint8Array): string {
  const bytes = Buffer.from(data);
  const text = bytes.toString("latin1");
  return /^[ -~]*$/.test(text) ? text : `X'${bytes.toString("hex").toUpperCase()}'`;
}

/** A negative width aligns to the left. */
const widths = [10, -27, -10, 5, 10, -8];

function row(cells: string[]): string {
  const padded = cells.map((cell, at) => cell.padStart(widths[at] ?? 0).padEnd(-(widths[at] ?? 0)));
  return line(padded.join("  "));
}

/** Control characters in stored text would drive the terminal. */
function line(text: string): string {
  return `${text.replace(/\p{Cc}/gu, "\uFFFD").trimEnd()}\n`;
}
