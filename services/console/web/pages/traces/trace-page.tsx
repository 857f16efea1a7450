import type { Span } from "@inverta/api/review/v1/trace";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { useParameters } from "../../shell/address.ts";
import { counted, duration, time } from "../../ui/format.ts";
import { Badge, Callouts, Page, Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Value } from "../records/record-values.tsx";

const DEPTH_MAX = 12;
const SPANS_SHOWN = 1000;

export function TracePage({ id }: { id: string }): ReactNode {
  const chosen = useParameters()[0].get("span");
  // Its spans arrive over some seconds, so even a trace that is not found yet is asked for again.
  const read = useRead(["trace", id], (options) => api.traces.getTrace({ traceId: id }, options), {
    everyMs: 2000,
    isPatient: true,
  });
  return (
    <Page title="Trace" parent={["Traces", "/traces"]} lead={<code>{id}</code>}>
      <Loaded read={read}>
        {({ spans, droppedSpans, linkedFrom }) => {
          const span = spans.find(({ spanId }) => spanId === chosen) ?? spans[0];
          const unshown = droppedSpans + Math.max(spans.length - SPANS_SHOWN, 0);
          const isRebuilt = spans.some(({ attributes }) => "inverta.reconstructed" in attributes);
          return (
            <>
              <Callouts
                tone="info"
                lines={[
                  isRebuilt
                    ? "This call was not sampled, so its spans are rebuilt from its measurements. Reads and the commit are totals, drawn last."
                    : "",
                ]}
              />
              <Callouts
                tone="warn"
                lines={[unshown ? `${counted(unshown, "more span")} cannot be shown.` : ""]}
              />
              <Waterfall spans={spans.slice(0, SPANS_SHOWN)} chosen={span} />
              {span && <Details span={span} />}
              {linkedFrom.length > 0 && (
                <Panel title="Continued in" padded>
                  {linkedFrom.map(({ traceId, spanId, service, name }) => (
                    <p key={spanId}>
                      <Link href={`/traces/${traceId}`}>
                        {service}: {name}
                      </Link>
                    </p>
                  ))}
                </Panel>
              )}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

/** Each span once, children after their parent, even where parents form a circle. */
function depthsOf(spans: readonly Span[]): Map<Span, number> {
  const ids = new Set(spans.map(({ spanId }) => spanId));
  const children = Map.groupBy(spans, ({ parentSpanId }) => parentSpanId);
  const depths = new Map<Span, number>();
  const visit = (span: Span, depth: number): void => {
    if (depths.has(span)) return;
    depths.set(span, Math.min(depth, DEPTH_MAX));
    for (const child of children.get(span.spanId) ?? []) visit(child, depth + 1);
  };
  for (const span of [...spans.filter(({ parentSpanId }) => !ids.has(parentSpanId)), ...spans])
    visit(span, 0);
  return depths;
}

function Waterfall({ spans, chosen }: { spans: Span[]; chosen: Span | undefined }): ReactNode {
  const start = spans[0]?.startUnixNanos ?? 0n;
  const nanos = Math.max(1, ...spans.map((span) => Number(span.startUnixNanos - start + span.durationNanos)));
  const services = [...new Set(spans.map(({ service }) => service))];
  const percent = (part: bigint): string => `${(100 * Number(part)) / nanos}%`;
  return (
    <Panel title="Waterfall" note={`${time(start / 1000n)}, ${counted(spans.length, "span")}`}>
      <div className="waterfall">
        <div>
          <span />
          <span className="axis">
            {[0, 0.25, 0.5, 0.75, 1].map((share) => (
              <span key={share}>{duration((share * nanos) / 1000)}</span>
            ))}
          </span>
          <span />
        </div>
        {[...depthsOf(spans)].map(([span, depth]) => (
          <Link
            key={span.spanId}
            href={`/traces/${span.traceId}?span=${span.spanId}`}
            replace
            aria-current={span === chosen || undefined}
          >
            <span style={{ paddingLeft: 14 * depth }}>
              <span className="muted">{span.service}</span> {span.name}{" "}
              {span.error !== undefined && <Badge tone="bad">failed</Badge>}
            </span>
            <span className="lane">
              <span
                style={{
                  left: percent(span.startUnixNanos - start),
                  width: percent(span.durationNanos),
                  background: `var(--series-${(services.indexOf(span.service) % 6) + 1})`,
                }}
              />
            </span>
            <span>{duration(Number(span.durationNanos) / 1000)}</span>
          </Link>
        ))}
      </div>
    </Panel>
  );
}

function Details({ span: { name, service, attributes, error, links } }: { span: Span }): ReactNode {
  const values = Object.entries(attributes).map(([key, { value }]) => [key, value.value ?? ""] as const);
  return (
    <Panel title={name} note={service} padded>
      <div className="stack">
        <Callouts tone="bad" lines={[error ?? ""]} />
        <Value value={Object.fromEntries(values.sort())} />
        {links.map(({ traceId, spanId }) => (
          <Link key={spanId} href={`/traces/${traceId}?span=${spanId}`}>
            Linked to trace {traceId}
          </Link>
        ))}
      </div>
    </Panel>
  );
}
