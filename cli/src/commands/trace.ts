import type { Client } from "@connectrpc/connect";
import type { Span, TraceService } from "@inverta/api/review/v1/trace";
import { type Command, InvalidArgumentError } from "commander";
import { jsonOption, wholeNumber } from "../options.ts";
import { note, print, printJson, printTable } from "../output.ts";
import { openPlatform } from "../platform.ts";
import { printable, terminalColumns } from "../terminal.ts";
import { attributesOf } from "../traces/span-details.ts";
import { parseTraceId } from "../traces/trace-id.ts";
import { waterfall } from "../traces/waterfall.ts";

interface ListOptions {
  count: number;
  slow?: bigint;
  failed?: boolean;
  json: boolean;
}

export function register(program: Command): void {
  const trace = program.command("trace").description("follow sampled requests through the services");
  trace
    .command("list")
    .description("list recent traces, newest first")
    .option("--count <number>", "how many", wholeNumber(1, 1000), 20)
    .option("--slow <duration>", "only those with a span at least this long, such as 50ms", parseDuration)
    .option("--failed", "only those with a span that failed")
    .addOption(jsonOption())
    .action(list);
  trace
    .command("show")
    .description("show a recent trace as a waterfall of spans")
    .argument("<trace>", "a trace ID, or a whole traceparent", parseTraceId)
    .addOption(jsonOption())
    .action(show);
}

/** In nanoseconds. */
function parseDuration(text: string): bigint {
  const [, count, unit] = /^(\d{1,9}(?:\.\d+)?) ?(ms|s)$/.exec(text) ?? [];
  if (count === undefined) throw new InvalidArgumentError("It must be a duration such as 50ms or 1.5s.");
  return BigInt(Math.round(Number(count) * (unit === "s" ? 1e9 : 1e6)));
}

async function connect(): Promise<Client<typeof TraceService>> {
  const platform = await openPlatform();
  const { connectTo } = await import("@inverta/service/client");
  const { TraceService } = await import("@inverta/api/review/v1/trace");
  return connectTo(TraceService, platform.address("review"), platform.token);
}

async function list({ count, slow, failed, json }: ListOptions): Promise<void> {
  const { traces } = await (await connect()).listTraces({ limit: count, failed, spanNanosMin: slow });
  const summaries = traces.map(({ traceId, name, services, spanCount, failed, ...times }) => ({
    traceId,
    name,
    services,
    spanCount,
    failed,
    start: timeOf(times.startUnixNanos),
    durationMs: millisecondsOf(times.durationNanos),
  }));
  if (json) return printJson({ traces: summaries });
  if (summaries.length === 0 && (failed || slow !== undefined)) return note("No recent trace matches.");
  if (summaries.length === 0)
    return note("No traces yet. Send a sampled traceparent, or set OTEL_TRACES_SAMPLER.");
  printTable(
    ["TRACE", "START", timeColumn("DURATION"), "SPANS", "NAME", "SERVICES"],
    summaries.map(({ traceId, start, durationMs, spanCount, name, failed, services }) => [
      traceId,
      start,
      formatMs(durationMs),
      spanCount,
      failed ? `${name} (failed)` : name,
      services.join(", "),
    ]),
  );
}

async function show(traceId: string, { json }: { json: boolean }): Promise<void> {
  const { spans, droppedSpans, linkedFrom } = await (await connect()).getTrace({ traceId });
  if (json) {
    const linking = linkedFrom.map((span) => ({ traceId: span.traceId, ...spanJson(span) }));
    printJson({ traceId, droppedSpans, spans: spans.map(spanJson), linkedFrom: linking });
  } else {
    print(`Trace ${traceId}, ${timeOf(spans[0]?.startUnixNanos ?? 0n)}\n`);
    print(waterfall(spans, terminalColumns()).join("\n"));
    if (linkedFrom.length > 0) print("\nContinued in:");
    for (const span of linkedFrom) print(printable(`  ${span.traceId}  ${span.service}: ${span.name}`));
  }
  if (droppedSpans > 0) note(`The trace is too large to keep whole. Spans left out: ${droppedSpans}.`);
}

function spanJson(span: Span): object {
  return {
    service: span.service,
    name: span.name,
    spanId: span.spanId,
    parentSpanId: span.parentSpanId || null,
    start: timeOf(span.startUnixNanos),
    durationMs: millisecondsOf(span.durationNanos),
    attributes: Object.fromEntries(attributesOf(span)),
    links: span.links.map(({ traceId, spanId }) => ({ traceId, spanId })),
    error: span.error,
  };
}

function timeOf(unixNanos: bigint): string {
  return new Date(Number(unixNanos / 1_000_000n)).toISOString();
}

function millisecondsOf(nanos: bigint): number {
  return Number(nanos) / 1e6;
}

function formatMs(milliseconds: number): string {
  return timeColumn(`${milliseconds.toFixed(3)} ms`);
}

function timeColumn(text: string): string {
  return text.padStart(12);
}
