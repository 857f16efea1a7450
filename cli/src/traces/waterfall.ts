import type { Span } from "@inverta/api/review/v1/trace";
import { printable } from "../terminal.ts";
import { detailsOf } from "./span-details.ts";
import { spanTree } from "./span-tree.ts";
import { timeAxis } from "./time-axis.ts";

const widthMin = 30;
/** Below this the service moves from its column to the details. */
const serviceColumnFrom = 70;
const serviceWidthMax = 12;
const durationWidth = 9;
const gap = "  ";

/** Three digits, and a unit to suit. */
export function durationText(nanos: bigint | number): string {
  const value = Number(nanos);
  const [unit, size] = value >= 999.5e6 ? ["s", 1e9] : value >= 999.5e3 ? ["ms", 1e6] : ["µs", 1e3];
  const scaled = value / size;
  return `${scaled.toFixed(scaled >= 99.95 || unit === "µs" ? 0 : scaled >= 9.995 ? 1 : 2)} ${unit}`;
}

/**
 * A tree of spans, each with a bar on one time axis and its details beneath. The spans come in order of their
 * start. No line is wider than `columns`.
 */
export function waterfall(spans: readonly Span[], columns: number): string[] {
  const width = Math.max(columns, widthMin);
  const tree = spanTree(spans);
  const { totalNanos, pauses, extentOf } = timeAxis(spans);

  const widest = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, text.length), 0);
  const serviceWidth =
    width < serviceColumnFrom
      ? 0
      : Math.min(widest(["SERVICE", ...spans.map(({ service }) => service)]), serviceWidthMax);
  const shared = width - durationWidth - 2 * gap.length - (serviceWidth && serviceWidth + gap.length);
  const longestName = widest(["SPAN", ...tree.map(({ branch, span }) => branch + shortName(span.name))]);
  const nameWidth = Math.min(longestName, Math.floor(shared * 0.6));
  // Where room is short, a deep span's name matters more than the lines to its left.
  const shorten = (prefix: string): string =>
    longestName > nameWidth ? prefix.slice(-2 * Math.max(1, Math.floor(nameWidth / 4))) : prefix;
  const barWidth = shared - nameWidth;
  const row = (name: string, service: string, duration: string, bar: string): string =>
    [
      fit(name, nameWidth),
      ...(serviceWidth ? [fit(service, serviceWidth)] : []),
      fit(duration.padStart(durationWidth), durationWidth),
      bar,
    ]
      .join(gap)
      .trimEnd();

  const cellsOf = (span: Span): [from: number, to: number] => {
    const [start, end] = extentOf(span);
    const from = Math.min(Math.floor(start * barWidth), barWidth - 1);
    return [from, Math.max(from + 1, Math.round(end * barWidth))];
  };
  const breaks = new Set(pauses.keys().map((span) => cellsOf(span)[0] - 1));
  const lead = Array.from({ length: barWidth }, (_, cell) => (breaks.has(cell) ? "┊" : "·")).join("");
  const barOf = (span: Span): string => {
    const [from, to] = cellsOf(span);
    return lead.slice(0, from) + (span.error === undefined ? "█" : "▒").repeat(to - from);
  };

  const axisEnd = ` ${durationText(totalNanos)}`;
  const axis = fit("0 ".padEnd(barWidth - axisEnd.length, "─") + axisEnd, barWidth);
  return [
    row("SPAN", "SERVICE", "DURATION", axis),
    ...tree.flatMap(({ span, branch, trunk }) => {
      const pause = pauses.get(span);
      const details = [
        ...(serviceWidth ? [] : [`[${span.service}]`]),
        ...(pause ? [`(${durationText(pause)} later)`] : []),
        ...detailsOf(span),
      ];
      const indent = `${shorten(trunk)}  `;
      return [
        row(
          shorten(branch) + shortName(span.name),
          span.service,
          durationText(span.durationNanos),
          barOf(span),
        ),
        ...wrap(details, width - indent.length).map((line) => indent + line),
      ];
    }),
  ];
}

/** An RPC's package would push its method out of the column. */
function shortName(name: string): string {
  return name.replace(/^inverta\.\w+\.v\d+\.(?=\w+\/)/, "");
}

function fit(text: string, width: number): string {
  const safe = printable(text);
  return safe.length > width ? `${safe.slice(0, width - 1).toWellFormed()}…` : safe.padEnd(width);
}

function wrap(words: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const word of words.map(printable)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width)
      lines[lines.length - 1] = `${last} ${word}`;
    else for (let at = 0; at < word.length; at += width) lines.push(word.slice(at, at + width));
  }
  return lines;
}
