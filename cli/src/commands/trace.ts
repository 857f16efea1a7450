import type { Client } from "@connectrpc/connect";
import type { Span, TraceService } from "@inverta/api/review/v1/trace";
import { type Command, InvalidArgumentError } from "commander";
import { jsonOption, wholeNumber } from "../options.ts";
import { note, print, printJson, printTable } from "../output.ts";
import { openPlatform } from "../platform.ts";

const indentLevelsMax = 20;

export function register(program: Command): void {
  const trace = program.command("trace").description("follow sampled requests through the services");
  trace
    .command("list")
    .description("list recent traces, newest first")
    .option("--count <number>", "how many", wholeNumber(1, 1000), 20)
    .addOption(jsonOption())
    .action(list);
  trace
    .command("show")
    .description("show a recent trace as a tree of spans")
    .argument("<trace>", "a trace ID, or a whole traceparent", parseTraceId)
    .addOption(jsonOption())
    .action(show);
}

function parseTraceId(text: string): string {
  const [, plain, inside] =
    /^(?:([0-9a-f]{32})|[0-9a-f]{2}-([0-9a-f]{32})-[0-9a-f]{16}-[0-9a-f]{2})$/i.exec(text.trim()) ?? [];
  const traceId = plain ?? inside;
  if (traceId === undefined)
    throw new InvalidArgumentError("It must be 32 hex digits, or a W3C traceparent.");
  return traceId.toLowerCase();
}

async function connect(): Promise<Client<typeof TraceService>> {
  const platform = await openPlatform();
  const { connectTo } = await import("@inverta/service/client");
  const { TraceService } = await import("@inverta/api/review/v1/trace");
  return connectTo(TraceService, platform.address("review"), platform.token);
}

async function list({ count, json }: { count: number; json: boolean }): Promise<void> {
  const { traces } = await (await connect()).listTraces({ limit: count });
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
  const { spans, droppedSpans } = await (await connect()).getTrace({ traceId });
  if (json) printJson({ traceId, droppedSpans, spans: spans.map(spanJson) });
  else printTree(traceId, spans);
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

function printTree(traceId: string, spans: Span[]): void {
  const startNanos = spans[0]?.startUnixNanos ?? 0n;
  print(`Trace ${traceId}, ${timeOf(startNanos)}\n`);
  printTable(
    ["SPAN", "SERVICE", timeColumn("AT"), timeColumn("DURATION"), "DETAILS"],
    [...depthsOf(spans)].map(([span, depth]) => [
      "  ".repeat(Math.min(depth, indentLevelsMax)) + span.name,
      span.service,
      formatMs(millisecondsOf(span.startUnixNanos - startNanos)),
      formatMs(millisecondsOf(span.durationNanos)),
      [
        ...(span.error === undefined ? [] : [`FAILED ${span.error}`]),
        ...attributesOf(span).map(([key, value]) => `${key}=${value}`),
      ].join(" "),
    ]),
  );
}

/** Each span with its depth, children right after their parent. The client's own span is usually absent. */
function depthsOf(spans: Span[]): Map<Span, number> {
  const ids = new Set(spans.map(({ spanId }) => spanId));
  const children = Map.groupBy(spans, ({ parentSpanId }) => parentSpanId);
  const depths = new Map<Span, number>();
  const roots = spans.filter(({ parentSpanId }) => !ids.has(parentSpanId));
  // All spans follow the roots, so that even those whose parents form a circle are shown.
  const pending = [...roots, ...spans].map((span) => ({ span, depth: 0 })).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (depths.has(next.span)) continue;
    depths.set(next.span, next.depth);
    for (const span of children.get(next.span.spanId)?.toReversed() ?? []) {
      pending.push({ span, depth: next.depth + 1 });
    }
  }
  return depths;
}

function attributesOf(span: Span): [string, unknown][] {
  return Object.entries(span.attributes).map(([key, { value }]) => [key, value.value]);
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
