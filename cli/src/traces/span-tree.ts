import type { Span } from "@inverta/api/review/v1/trace";

/** Deeper spans are drawn at this depth. */
const depthMax = 20;

export interface TreeLine {
  readonly span: Span;
  /** What goes before the span's name, and before any further lines about it. */
  readonly branch: string;
  readonly trunk: string;
}

/** Each span once, children right after their parent. The client's own span is usually absent. */
export function spanTree(spans: readonly Span[]): TreeLine[] {
  const ids = new Set(spans.map(({ spanId }) => spanId));
  const children = Map.groupBy(spans, ({ parentSpanId }) => parentSpanId);
  const roots = spans.filter(({ parentSpanId }) => !ids.has(parentSpanId));
  const lines = new Map<Span, TreeLine>();
  // All spans follow the roots, so that even those whose parents form a circle are shown.
  const pending = [...roots, ...spans].map((span) => ({ span, branch: "", indent: "" })).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { span, branch, indent } = next;
    if (lines.has(span)) continue;
    const below = (children.get(span.spanId) ?? []).filter((child) => child !== span && !lines.has(child));
    // Spans that share an ID would each list all of its children.
    children.delete(span.spanId);
    lines.set(span, { span, branch, trunk: indent + (below.length > 0 ? "│ " : "  ") });
    const stem = indent.slice(0, 2 * (depthMax - 1));
    for (const [fromLast, child] of below.toReversed().entries()) {
      const [fork, line] = fromLast === 0 ? ["└ ", "  "] : ["├ ", "│ "];
      pending.push({ span: child, branch: stem + fork, indent: stem + line });
    }
  }
  return [...lines.values()];
}
