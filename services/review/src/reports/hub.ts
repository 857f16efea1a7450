import type { CommandEvent, CommandLogBatch } from "@inverta/api/review/v1/command_log";
import type { ReportDefinition } from "./definition.ts";
import { LossCounter } from "./loss-counter.ts";
import { type ReportView, SummaryReport } from "./summary-report.ts";

const DATABASES_MAX = 256;
const COMMAND_CODE = /^([A-Z][A-Z0-9]|\?\?)$/;
const EXACT_MAX = BigInt(Number.MAX_SAFE_INTEGER);

interface Database {
  readonly reports: ReadonlyMap<ReportDefinition, SummaryReport>;
  readonly losses: LossCounter;
  readonly shortestMicros: Map<string, number>;
}

/** Checked before anything is counted, so that a batch counts whole or not at all. */
function checkBatch(batch: CommandLogBatch): void {
  if (batch.database === 0) throw new Error("the batch names no database");
  if ([batch.baseTimeMicros, batch.firstSequence, batch.droppedTotal].some((value) => value > EXACT_MAX)) {
    throw new Error("the batch's time or counts are out of range");
  }
  const index = batch.events.findIndex(({ command }) => !COMMAND_CODE.test(command));
  if (index >= 0) throw new Error(`event ${index + 1} has no valid command code`);
}

/** Keeps the shortest successful run of each command code, and returns it for this one. */
function trackShortest(shortestMicros: Map<string, number>, event: CommandEvent): number {
  const shortest = shortestMicros.get(event.command);
  if (event.response !== 0 || (shortest !== undefined && shortest <= event.durationMicros))
    return shortest ?? 0;
  shortestMicros.set(event.command, event.durationMicros);
  return event.durationMicros;
}

/** Runs the reports, separately for each database that sends a command log. */
export class Hub {
  readonly definitions: readonly ReportDefinition[];
  readonly #reportBytesMax: number;
  readonly #databases = new Map<number, Database>();

  constructor(definitions: readonly ReportDefinition[], reportBytesMax: number) {
    this.definitions = definitions;
    this.#reportBytesMax = reportBytesMax;
  }

  /** Throws, having counted nothing, if the batch is not valid. */
  add(batch: CommandLogBatch): void {
    checkBatch(batch);
    const { reports, losses, shortestMicros } = this.#database(batch.database);
    losses.observe(batch);
    const baseTimeMicros = Number(batch.baseTimeMicros);
    let sequence = Number(batch.firstSequence);
    for (const event of batch.events) {
      const command = {
        batch,
        event,
        sequence: sequence++,
        timeMicros: baseTimeMicros + event.timeOffsetMicros,
        shortestMicros: trackShortest(shortestMicros, event),
      };
      for (const report of reports.values()) report.add(command);
    }
  }

  view(definition: ReportDefinition, databaseNumber: number): ReportView & { droppedCommands: number } {
    const database = this.#databases.get(databaseNumber);
    const report = database?.reports.get(definition) ?? new SummaryReport(definition, 0);
    return { ...report.view(), droppedCommands: database?.losses.total ?? 0 };
  }

  #database(number: number): Database {
    const known = this.#databases.get(number);
    if (known) return known;
    if (this.#databases.size >= DATABASES_MAX)
      throw new Error(`more than ${DATABASES_MAX} databases are sending`);
    const database = {
      reports: new Map(this.definitions.map((each) => [each, new SummaryReport(each, this.#reportBytesMax)])),
      losses: new LossCounter(),
      shortestMicros: new Map(),
    };
    this.#databases.set(number, database);
    return database;
  }
}
