import type { CommandLogBatch } from "@inverta/api/review/v1/command_log";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import type { ReportState } from "@inverta/api/review/v1/report_state";
import { Clock } from "./clock.ts";
import { CommandSource } from "./command-source.ts";
import { checkDefinition } from "./definition/check.ts";
import { Report } from "./report.ts";

const BYTES_MAX = 256 * 1024 * 1024;

/** Runs one definition over batches, with no server. Its database, intervals and outputs play no part. */
export class Replay {
  readonly #source: CommandSource;
  readonly #report: Report;

  constructor(definition: ReportDefinition, options: { timeZone?: string; bytesMax?: number } = {}) {
    this.#source = new CommandSource(new Clock(options.timeZone));
    this.#report = new Report(checkDefinition(definition), options.bytesMax ?? BYTES_MAX);
  }

  /** Throws, having counted nothing, if the batch is not valid. */
  add(batch: CommandLogBatch): void {
    this.#report.add(this.#source.read(batch));
  }

  /** One for each database. */
  states(): ReportState[] {
    return this.#report.states();
  }
}
