// What the picture of the pipeline shows of each service.
import { bytes, count, counted, duration, rounded } from "../../ui/format.ts";
import type { Tone } from "../../ui/layout.tsx";
import { rate, type Timeline, total, valuesOf } from "./timeline.ts";

export interface Station {
  state?: [text: string, tone: Tone] | undefined;
  lines: string[];
  /** Whether work arrives there. */
  isBusy?: boolean;
}

export type StationName =
  | "applications"
  | "gateway"
  | "nucleus"
  | "PostgreSQL"
  | "plog"
  | "cdc"
  | "NATS"
  | "SQL targets"
  | "review"
  | "utilities"
  | "postprocess";

export function stateOf(timeline: Timeline | undefined): [string, Tone] {
  const last = timeline?.at(-1);
  if (!last?.reachable) return ["down", "bad"];
  return total(last, "inverta_ready") ? ["ready", "good"] : ["not ready", "warn"];
}

export function stationsOf(
  timelines: ReadonlyMap<string, Timeline>,
  database: number,
): Record<StationName, Station> {
  const own = (labels: Record<string, string>): boolean =>
    (labels.database ?? String(database)) === String(database);
  const of = (service: string): Timeline =>
    timelines.get(service === "nucleus" ? `nucleus ${database}` : service) ?? [];
  const now = (service: string, name: string): number[] =>
    valuesOf(of(service).at(-1), `inverta_${name}`, own);
  const sum = (service: string, name: string): number => total(of(service).at(-1), `inverta_${name}`, own);
  const pace = (service: string, name: string): number | null => rate(of(service), `inverta_${name}`, own);
  const perSecond = (value: number | null, unit: string): string =>
    `${value === null ? "…" : rounded(value)} ${unit}/s`;
  const lag = (service: string, name: string): string => {
    const [entries = 0, seconds = 0] = ["entries", "seconds"].map((unit) =>
      Math.max(0, ...now(service, `${name}_lag_${unit}`)),
    );
    return entries ? `lag ${count(entries)}, ${duration(seconds * 1e6)}` : "no lag";
  };
  const service = (name: string, lines: string[], work: number | null, failing = 0): Station => {
    const state = stateOf(of(name));
    if (state[1] === "bad") return { state, lines: ["not answering"] };
    return { state: failing ? ["failing", "warn"] : state, lines, isBusy: Boolean(work) };
  };
  /** The services tell whether they reach it. */
  const server = (name: string, lines: string[], work: number | null): Station => {
    const votes = [...timelines.values()].flatMap((timeline) =>
      valuesOf(timeline.at(-1), "inverta_dependency_up", ({ dependency }) => dependency === name),
    );
    const state: Station["state"] =
      votes.length === 0 ? ["unknown", "plain"] : votes.includes(1) ? ["ready", "good"] : ["down", "bad"];
    return { state, lines, isBusy: Boolean(work) };
  };
  const ifUp = (name: string, lines: string[]): string[] => (of(name).at(-1)?.reachable ? lines : []);
  const runs = (name: string): Station =>
    service(
      name,
      [`${count(sum(name, "runs_active"))} running`, `${count(sum(name, "runs_total"))} since its start`],
      sum(name, "runs_active"),
    );

  const [calls, commits] = [pace("nucleus", "commands_total"), pace("nucleus", "log_position")];
  const [events, applied] = [
    pace("cdc", "published_messages_total"),
    pace("cdc", "target_applied_entries_total"),
  ];
  const passedOn = pace("gateway", "adatcp_calls_total");
  const reviewed = pace("review", "review_commands_total");
  const targets = now("cdc", "target_failing");
  return {
    applications: {
      lines: ifUp("nucleus", [
        counted(sum("nucleus", "sessions"), "session"),
        `${count(sum("nucleus", "hold_waiters"))} waiting for a hold`,
      ]),
    },
    gateway: service(
      "gateway",
      [perSecond(passedOn, "ADATCP calls"), counted(sum("gateway", "adatcp_connections"), "connection")],
      passedOn,
    ),
    nucleus: service("nucleus", [perSecond(calls, "calls"), `flush: ${lag("nucleus", "flush")}`], calls),
    PostgreSQL: server(
      "PostgreSQL",
      ifUp("nucleus", [perSecond(commits, "commits"), `position ${count(sum("nucleus", "log_position"))}`]),
      commits,
    ),
    plog: service(
      "plog",
      [`${bytes(sum("plog", "archive_bytes"))} archived`, lag("plog", "archive")],
      commits,
      sum("plog", "archive_failing"),
    ),
    cdc: service(
      "cdc",
      [perSecond(events, "events"), lag("cdc", "subscription")],
      events || applied,
      sum("cdc", "subscription_failing"),
    ),
    NATS: server(
      "NATS",
      ifUp("cdc", [counted(now("cdc", "subscription_failing").length, "subscription")]),
      events,
    ),
    "SQL targets": {
      state: targets.includes(1) ? ["failing", "warn"] : undefined,
      lines: ifUp(
        "cdc",
        targets.length > 0 ? [perSecond(applied, "commits"), lag("cdc", "target")] : ["none"],
      ),
      isBusy: Boolean(applied),
    },
    review: service(
      "review",
      [perSecond(reviewed, "calls"), `${count(sum("review", "review_lost_commands_total"))} lost`],
      reviewed,
    ),
    utilities: runs("utilities"),
    postprocess: runs("postprocess"),
  };
}
