import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Code, ConnectError } from "@connectrpc/connect";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import { Format, Mode } from "@inverta/api/postprocess/v1/profile";
import { ReviewService } from "@inverta/api/review/v1/review";
import { TraceService } from "@inverta/api/review/v1/trace";
import type { StaffRecord } from "@inverta/demo-data";
import { connectTo } from "@inverta/service/client";
import { print } from "../output.ts";
import type { Platform } from "../platform.ts";
import { runOnLog } from "../post/log-run.ts";
import { tailEvents } from "../tail-events.ts";
import { addDemoFiles, staffFileNumber as file } from "./demo-files.ts";
import { runDemoTransaction } from "./demo-transaction.ts";

const subscription = "inverta-demo";
const report = "Summary Report by File";
const waitMsMax = 30_000;

/** Follows one transaction through every service. Each line is read back from the service concerned. */
export async function runDemo(platform: Platform, signal: AbortSignal): Promise<void> {
  const show = (label: string, text: string): void => print(`${label.padEnd(14)}${text}`);
  const traceId = randomBytes(16).toString("hex");

  show("Files", `${await addDemoFiles(platform)}, generated`);
  const cdc = connectTo(SubscriptionService, platform.address("cdc"), platform.token);
  await cdc.subscribe({ name: subscription, database: 1, files: [file] }, { signal });
  show(
    "Direct calls",
    await runDemoTransaction(platform, `00-${traceId}-${randomBytes(8).toString("hex")}-01`),
  );
  show("Change event", await changeEvent(platform, traceId, signal));
  show("Flat file", await flatFile(platform, signal));
  const trace = await eventually("the trace", signal, () => traceOf(platform, traceId));
  show("Statistic", await eventually("the statistics", signal, () => statistics(platform)));
  show("Trace", trace);
}

async function changeEvent(platform: Platform, traceId: string, signal: AbortSignal): Promise<string> {
  for await (const event of tailEvents(platform, {
    name: subscription,
    from: "start",
    idleMs: waitMsMax,
    signal,
  })) {
    if ("notice" in event || !event.traceparent?.includes(traceId)) continue;
    const [before, after] = [event.before, event.after].map((image) => (image as StaffRecord | null)?.HM.AJ);
    return `op "${event.op}" on NATS: ISN ${event.source.isn}, AJ "${before}" → "${after}", log position ${event.source.position}`;
  }
  signal.throwIfAborted();
  throw new Error('the change event did not arrive (see "inverta cdc list")');
}

async function flatFile(platform: Platform, signal: AbortSignal): Promise<string> {
  const out = join(platform.home, "demo");
  const profile = {
    database: 1,
    files: [{ file }],
    mode: Mode.DELTA,
    format: Format.CSV,
    outputName: String(file),
  };
  const { paths } = await runOnLog(platform, { profile }, out, signal);
  const totals = await readFile(paths.at(-1) ?? "", "utf8");
  return `${paths[0]}: ${totals.trim().replace(/\b0+(?=\d)/g, "")}`;
}

async function statistics(platform: Platform): Promise<string | undefined> {
  const review = connectTo(ReviewService, platform.address("review"), platform.token);
  const { table } = await review.showReport({ name: report, database: 1 });
  const columns = table?.columns.map(({ name }) => name) ?? [];
  const counts = (table?.rows ?? [])
    .map(({ cells }) => Object.fromEntries(columns.map((name, at) => [name, cells[at]?.value.value])))
    .filter((row) => row.FILE === file || row.CMD === "ET");
  if (!counts.some((row) => row.CMD === "ET")) return undefined;
  return `${report}: ${counts.map((row) => `${row.CMD} × ${row.COMMANDS}`).join(", ")}`;
}

async function traceOf(platform: Platform, traceId: string): Promise<string | undefined> {
  const traces = connectTo(TraceService, platform.address("review"), platform.token);
  try {
    const { spans } = await traces.getTrace({ traceId });
    const services = new Set(spans.map(({ service }) => service));
    const complete = ["nucleus", "plog", "cdc"].every((service) => services.has(service));
    return complete ? `${traceId}: ${spans.length} spans in ${[...services].join(" → ")}` : undefined;
  } catch (error) {
    if (ConnectError.from(error).code === Code.NotFound) return undefined;
    throw error;
  }
}

/** Statistics and spans travel in batches, so they reach Review a moment after the call. */
async function eventually(
  what: string,
  signal: AbortSignal,
  read: () => Promise<string | undefined>,
): Promise<string> {
  for (const deadlineMs = performance.now() + waitMsMax; performance.now() < deadlineMs; ) {
    const found = await read();
    if (found) return found;
    await setTimeout(100, undefined, { signal });
  }
  throw new Error(`${what} did not reach Review (see "inverta status")`);
}
