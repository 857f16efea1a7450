import type { CommandLogBatch } from "@inverta/api/review/v1/command_log";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import type { ReportState } from "@inverta/api/review/v1/report_state";

/** A started report without its rows. */
export interface ReportStatus {
  /** As it was at the start. Later edits do not reach it. */
  readonly definition: ReportDefinition;
  /** 0 is all. */
  readonly database: number;
  /** An inactive report has ended by itself, and still shows its last rows. */
  readonly state: "active" | "suspended" | "inactive";
  /** When it began to count its present rows, in milliseconds since 1970. */
  readonly sinceMs: number;
  /** How often it has begun again by itself. */
  readonly restarts: number;
}

/** All that is needed to carry on with a report in another process. */
export interface ReportSnapshot extends ReportStatus {
  /** One for each database that it has heard from. */
  readonly states: readonly ReportState[];
}

/** A summary's rows, on their way to the history, the summary log, the print file and the exit. */
export interface DueRows extends ReportSnapshot {
  /** After an interval or a close the report no longer has these rows, unless it is now inactive. */
  readonly trigger: "interval" | "close" | "shutdown";
  readonly untilMs: number;
}

/** The commands of one batch that a detail report selected. */
export interface SelectedCommands {
  readonly definition: ReportDefinition;
  readonly batch: CommandLogBatch;
  /** Into the batch's events, or for a client report its client events. Never empty. */
  readonly indexes: readonly number[];
  /** The commands of this database that were dropped since the report last selected any. */
  readonly dropped: number;
  /** The report's lines for just these commands. */
  lines(): ReportState;
}

/** A summary has counted its exit command. */
export interface ExitCommand {
  readonly definition: ReportDefinition;
  readonly state: ReportState;
  /** Discards the rows at these indexes of `state.rows`. It must be called before the hook returns. */
  zero(indexes: readonly number[]): void;
}

/**
 * How the hub tells others what happens. Hooks that return nothing run on the path of the events and must be
 * quick. The others are awaited by the call that caused them, whose caller sees their failure.
 */
export interface HubObserver {
  /** Every valid batch, after the reports have counted it, with the commands that it shows to be missing. */
  batch?(batch: CommandLogBatch, dropped: number): void;
  selected?(commands: SelectedCommands): void;
  exitCommand?(command: ExitCommand): void;
  /** Before a definition is saved or started. Throws an InputError to refuse it, as for an unknown exit. */
  checkDefinition?(definition: ReportDefinition): void;
  /** Before it takes effect. A supplied report comes here only once it has been edited. */
  definitionSaved?(definition: ReportDefinition): Promise<void> | void;
  /** Before it takes effect. An edited supplied report returns to its original. */
  definitionDeleted?(name: string): Promise<void> | void;
  /** After a start, suspension, resumption, refresh or interval. */
  reportChanged?(report: ReportSnapshot): Promise<void> | void;
  /** After a close or purge. */
  reportRemoved?(report: ReportStatus): Promise<void> | void;
  /** Before the `reportChanged` or `reportRemoved` that goes with it. Never for a detail report. */
  rowsDue?(rows: DueRows): Promise<void> | void;
}
