import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import type { Arrival } from "../reports/command-source.ts";
import { stateOf } from "../reports/counts.ts";
import type { LoggedCommand } from "../reports/logged-command.ts";
import { Report } from "../reports/report.ts";
import type { HubObserver, ReportSnapshot, ReportStatus } from "./observer.ts";

const MINUTE_MS = 60_000;
const RESTARTS_MAX = 999_999;

/** A report between its start and its end. */
export class StartedReport implements ReportStatus {
  readonly definition: ReportDefinition;
  readonly database: number;
  state: ReportStatus["state"];
  sinceMs: number;
  restarts: number;
  report: Report;

  constructor(status: ReportStatus, bytesMax: number) {
    this.definition = status.definition;
    this.database = status.database;
    this.state = status.state;
    this.sinceMs = status.sinceMs;
    this.restarts = status.restarts;
    this.report = new Report(status.definition, bytesMax);
  }

  get status(): ReportStatus {
    const { definition, database, state, sinceMs, restarts } = this;
    return { definition, database, state, sinceMs, restarts };
  }

  get mayRestart(): boolean {
    const { restart = true, maxRestarts = RESTARTS_MAX } = this.definition.options ?? {};
    return restart && this.restarts < maxRestarts;
  }

  snapshot(): ReportSnapshot {
    return { ...this.status, states: this.report.states() };
  }

  counts(database: number): boolean {
    return this.state === "active" && (this.database === 0 || this.database === database);
  }

  /** Intervals end on the clock, so that those of different reports and days line up. */
  isDue(nowMs: number): boolean {
    const { historyMinutes = 0, intervalMinutes = 0 } = this.definition.options ?? {};
    const intervalMs = (historyMinutes || intervalMinutes) * MINUTE_MS;
    if (this.state !== "active" || intervalMs === 0) return false;
    return Math.floor(nowMs / intervalMs) > Math.floor(this.sinceMs / intervalMs);
  }

  beginAgain(nowMs: number): void {
    this.report = this.report.successor();
    this.state = "active";
    this.sinceMs = nowMs;
  }

  add(arrival: Arrival, notify: (hook: (observer: HubObserver) => void) => void): void {
    const { definition, report } = this;
    const { batch } = arrival;
    const selected = report.add(arrival);
    if (selected.length === 0) return;
    if (definition.detail) {
      const indexes = indexesOf(selected, definition.client ? arrival.clientCommands : arrival.commands);
      const dropped = report.takeDropped(batch.database);
      const lines = () => report.linesOf(batch.database, selected);
      notify((observer) => observer.selected?.({ definition, batch, indexes, dropped, lines }));
      return;
    }
    const exitCommand = definition.options?.exitCommand;
    if (!exitCommand || !selected.some(({ event }) => event.command === exitCommand)) return;
    notify((observer) => {
      const counts =
        observer.exitCommand && report.counts().find(({ database }) => database === batch.database);
      if (!counts) return;
      const zero = (indexes: readonly number[]): void => report.discardRows(batch.database, indexes);
      observer.exitCommand?.({ definition, state: stateOf(counts), zero });
    });
  }
}

/** The selected commands are in the order of those offered. */
function indexesOf(selected: readonly LoggedCommand[], offered: readonly LoggedCommand[]): number[] {
  let next = 0;
  return selected.map((command) => {
    next = offered.indexOf(command, next);
    return next;
  });
}
