import { settlesWithin } from "../loop.ts";
import { Counter, Family, Histogram, LATENCY_BOUNDS, type LabelValue } from "./series.ts";

/** A scrape goes on without a reading that takes longer, as one may while PostgreSQL is away. */
const READ_MS_MAX = 2000;

export interface MetricDeclaration {
  /** As Prometheus shows it: in base units, and a counter's with `_total`. */
  readonly name: string;
  readonly help: string;
  readonly labels?: readonly string[];
}

/** Reports one series, with a value for each of the metric's labels. */
export type Report = (value: number, ...labelValues: LabelValue[]) => void;

/** Returns the value of a metric without labels, or calls `report` for each series. */
type Read = (report: Report) => unknown;

export interface MetricSnapshot extends MetricDeclaration {
  readonly kind: "counter" | "gauge" | "histogram";
  readonly points: { readonly labels: Record<string, string>; readonly value: number | Histogram }[];
}

interface Registered extends MetricDeclaration {
  readonly kind: MetricSnapshot["kind"];
  read(): Promise<Family<Counter | Histogram>> | Family<Counter | Histogram>;
}

/**
 * Plain numbers, which cost an addition to update and meet a metrics library only when they are collected.
 *
 *     const commands = metrics.counter({ name: "inverta_commands_total", help: "…", labels: ["command"] });
 *     commands.with("L1").add();
 *     metrics.histogram({ name: "inverta_commit_duration_seconds", help: "…" }).with().observe(seconds);
 *     metrics.gauge({ name: "inverta_holds", help: "…" }, () => holds.size);
 *     metrics.gauge({ name: "inverta_pool_entries", help: "…", labels: ["pool"] }, (report) => report(n, "holds"));
 *
 * A name that is declared again replaces its predecessor.
 */
export class Metrics {
  readonly #registered = new Map<string, Registered>();
  #commonLabels: Record<string, string> = {};

  /** Labels for every series of the process, such as a nucleus's `database`. */
  setCommonLabels(labels: Readonly<Record<string, LabelValue>>): void {
    this.#commonLabels = Object.fromEntries(Object.entries(labels).map(([key, value]) => [key, `${value}`]));
  }

  counter(declaration: MetricDeclaration): Family<Counter> {
    return this.#keep(declaration, "counter", new Family(() => new Counter()));
  }

  /** `bounds` are the buckets' upper ends, ascending. By default they suit latencies in seconds. */
  histogram(declaration: MetricDeclaration & { readonly bounds?: readonly number[] }): Family<Histogram> {
    const { bounds = LATENCY_BOUNDS } = declaration;
    return this.#keep(declaration, "histogram", new Family(() => new Histogram(bounds)));
  }

  /** A value that is read at each collection. Of series that are merged, the greatest counts. */
  gauge(declaration: MetricDeclaration, read: Read): void {
    this.#observe(declaration, "gauge", read, Math.max);
  }

  /** A count that something else keeps, read at each collection. */
  observedCounter(declaration: MetricDeclaration, read: Read): void {
    this.#observe(declaration, "counter", read, (first, second) => first + second);
  }

  /** A metric whose reading fails or is late is left out. */
  async collect(): Promise<MetricSnapshot[]> {
    const registered = [...this.#registered.values()];
    const families = new Map<Registered, Family<Counter | Histogram>>();
    const readings = registered.map(async (metric) => families.set(metric, await metric.read()));
    await settlesWithin(READ_MS_MAX, Promise.allSettled(readings));
    return registered.flatMap((metric) => {
      const family = families.get(metric);
      return family ? [this.#snapshotOf(metric, family)] : [];
    });
  }

  #snapshotOf(
    { name, help, kind, labels = [] }: Registered,
    family: Family<Counter | Histogram>,
  ): MetricSnapshot {
    const points = [...family.all()].map(({ values, series }) => ({
      labels: {
        ...this.#commonLabels,
        ...Object.fromEntries(labels.map((label, at) => [label, values[at] ?? ""])),
      },
      value: series instanceof Counter ? series.value : series,
    }));
    return { name, help, kind, points };
  }

  #keep<Series extends Counter | Histogram>(
    declaration: MetricDeclaration,
    kind: Registered["kind"],
    family: Family<Series>,
  ): Family<Series> {
    // A series that exists from the start lets a rate see its first increase.
    if (!declaration.labels?.length) family.with();
    this.#registered.set(declaration.name, { ...declaration, kind, read: () => family });
    return family;
  }

  #observe(
    declaration: MetricDeclaration,
    kind: Registered["kind"],
    read: Read,
    merge: (first: number, second: number) => number,
  ): void {
    const readFamily = async (): Promise<Family<Counter>> => {
      const family = new Family(() => new Counter());
      const seen = new Set<Counter>();
      const report: Report = (value, ...labelValues) => {
        const series = family.with(...labelValues);
        series.value = seen.has(series) ? merge(series.value, value) : value;
        seen.add(series);
      };
      const value = await read(report);
      if (typeof value === "number") report(value);
      return family;
    };
    this.#registered.set(declaration.name, { ...declaration, kind, read: readFamily });
  }
}

/** The metrics of this process, which `runService` serves at `/metrics`. */
export const metrics = new Metrics();

/** Lets the metrics that are read in one collection share one query. */
export function sharedReading<Value>(read: () => Promise<Value>): () => Promise<Value> {
  let pending: Promise<Value> | undefined;
  return () => {
    pending ??= read().finally(() => {
      pending = undefined;
    });
    return pending;
  };
}
