import { Code, ConnectError } from "@connectrpc/connect";
import type { CommandLogBatch } from "@inverta/api/review/v1/command_log";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import { InputError } from "@inverta/encoding";
import { type Logger, messageOf, OneAtATime } from "@inverta/service";
import { Clock } from "../reports/clock.ts";
import { CommandSource } from "../reports/command-source.ts";
import { checkDefinition } from "../reports/definition/check.ts";
import { reportKey } from "../reports/definition/names.ts";
import { layoutOf } from "../reports/definition/plan.ts";
import { Definitions } from "./definitions.ts";
import type { DueRows, HubObserver, ReportSnapshot } from "./observer.ts";
import { StartedReport } from "./started-report.ts";

export interface HubOptions {
  /** For one report's rows of one database. */
  readonly reportBytesMax: number;
  readonly reportsMax: number;
  readonly timeZone: string;
  readonly log: Logger;
}

export type Action = "suspend" | "resume" | "refresh" | "close" | "stop" | "purge";

/** A checked definition, and the database to run it for: 0 is all. */
export interface Start {
  readonly definition: ReportDefinition;
  readonly database: number;
}

/** The command line for a report, safe to paste into a shell. */
function commandFor(verb: string, name: string): string {
  return `inverta review ${verb} ${/["`\\!]/.test(name) ? `'${name}'` : `"${name}"`}`;
}

function refusal(reason: string): ConnectError {
  return new ConnectError(reason, Code.FailedPrecondition);
}

/** Runs the started reports over the command logs of all nuclei, and takes them through their lives. */
export class Hub {
  readonly definitions = new Definitions();
  readonly options: HubOptions;
  readonly #source: CommandSource;
  readonly #started = new Map<string, StartedReport>();
  readonly #observers: HubObserver[] = [];
  /** Observers hear of changes in the order that they happen. */
  readonly #turns = new OneAtATime();
  #hookFailures = 0;

  constructor(options: HubOptions) {
    this.options = options;
    this.#source = new CommandSource(new Clock(options.timeZone));
  }

  /** Those heard from. */
  get databases(): number[] {
    return this.#source.databases;
  }

  get started(): StartedReport[] {
    return [...this.#started.values()];
  }

  observe(observer: HubObserver): void {
    this.#observers.push(observer);
  }

  /** Throws, having counted nothing, if the batch is not valid. */
  add(batch: CommandLogBatch): void {
    const arrival = this.#source.read(batch);
    for (const report of this.#started.values()) {
      if (report.counts(batch.database)) report.add(arrival, this.#notify);
    }
    this.#notify((observer) => observer.batch?.(batch, arrival.dropped));
  }

  findStarted(name: string): StartedReport | undefined {
    return this.#started.get(reportKey(name));
  }

  /** Throws if it is not started, and says how to start it. */
  getStarted(name: string): StartedReport {
    const definition = this.findStarted(name)?.definition ?? this.definitions.get(name);
    const report = this.findStarted(definition.name);
    if (report) return report;
    const command =
      commandFor("start", definition.name) + (definition.database === "ASK" ? " --db NUMBER" : "");
    throw refusal(`the report "${definition.name}" is not running; start it with: ${command}`);
  }

  save(given: ReportDefinition, replace: boolean): Promise<ReportDefinition> {
    return this.#turns.run(async () => {
      const definition = this.#checked(given);
      this.definitions.checkRoomFor(definition.name, replace);
      await this.#tell((observer) => observer.definitionSaved?.(definition));
      this.definitions.set(definition);
      return definition;
    });
  }

  delete(givenName: string): Promise<void> {
    return this.#turns.run(async () => {
      const { name } = this.definitions.get(givenName);
      if (!this.definitions.isSaved(name)) throw refusal(`the supplied report "${name}" cannot be deleted`);
      if (this.findStarted(name) && !this.definitions.isSupplied(name)) {
        throw refusal(`the report "${name}" is started; end it first with: ${commandFor("purge", name)}`);
      }
      await this.#tell((observer) => observer.definitionDeleted?.(name));
      this.definitions.delete(name);
    });
  }

  /** What `start` needs. The database and rules, if given, replace the definition's for this run. */
  prepare(name: string, changes: { database?: number | undefined; rules?: string | undefined } = {}): Start {
    const saved = this.definitions.get(name);
    if (saved.database === "ASK" && changes.database === undefined) {
      throw new InputError(
        `the report "${saved.name}" needs a database: ${commandFor("start", saved.name)} --db NUMBER`,
      );
    }
    const database = changes.database ?? (Number(saved.database) || 0);
    const rules = changes.rules ?? saved.rules;
    return { definition: this.#checked({ ...saved, rules, database: String(database || "ALL") }), database };
  }

  start({ definition, database }: Start): Promise<StartedReport> {
    return this.#turns.run(async () => {
      const { name } = definition;
      const known = this.findStarted(name);
      if (known && known.state !== "inactive") {
        const hint = known.state === "suspended" ? commandFor("resume", name) : commandFor("refresh", name);
        throw new ConnectError(
          `the report "${name}" is already started; see ${hint}, or purge it`,
          Code.AlreadyExists,
        );
      }
      if (!known && this.#started.size >= this.options.reportsMax) {
        const reason = `${this.#started.size} reports are started, the most that INVERTA_REPORTS_MAX allows`;
        throw new ConnectError(`${reason}; purge one first`, Code.ResourceExhausted);
      }
      const status = { definition, database, state: "active", sinceMs: Date.now(), restarts: 0 } as const;
      const report = new StartedReport(status, this.options.reportBytesMax);
      this.#started.set(reportKey(name), report);
      await this.#changed(report);
      return report;
    });
  }

  /** Returns the report unless it has ended. */
  control(name: string, action: Action): Promise<StartedReport | undefined> {
    return this.#turns.run(async () => {
      const report = this.getStarted(name);
      const nowMs = Date.now();
      // An inactive report has already given up its rows.
      const isClosing = (action === "close" || action === "stop") && report.state !== "inactive";
      const due = isClosing ? report.snapshot() : undefined;
      if (action === "suspend" || action === "resume") {
        if (report.state === "inactive") {
          throw refusal(
            `the report has ended; begin again with: ${commandFor("refresh", report.definition.name)}`,
          );
        }
        report.state = action === "suspend" ? "suspended" : "active";
      } else if (action === "refresh" || (action === "close" && isClosing && report.mayRestart)) {
        if (action === "close") report.restarts++;
        report.beginAgain(nowMs);
      } else this.#started.delete(reportKey(report.definition.name));

      const remaining = this.findStarted(report.definition.name);
      try {
        if (due) await this.#due({ ...due, trigger: "close", untilMs: nowMs });
      } finally {
        await (remaining
          ? this.#changed(report)
          : this.#tell((observer) => observer.reportRemoved?.(report.status)));
      }
      return remaining;
    });
  }

  /** Starts each AutoStart definition that is not started. */
  async autoStart(): Promise<void> {
    for (const { name, options } of this.definitions.list()) {
      if (options?.autoStart && !this.findStarted(name))
        await this.#logged(name, () => this.start(this.prepare(name)));
    }
  }

  /** Ends the intervals that are over. */
  tick(nowMs: number): Promise<void> {
    return this.#turns.run(async () => {
      // All end at the same command, before any hook is awaited.
      const ended = this.started
        .filter((report) => report.isDue(nowMs))
        .map((report) => {
          const due = report.snapshot();
          if (report.mayRestart) {
            report.restarts++;
            report.beginAgain(nowMs);
          } else report.state = "inactive";
          return { report, due };
        });
      // A checkpoint may follow any change, and must find all rows that have left their reports.
      for (const { due } of ended) {
        await this.#logged(due.definition.name, () =>
          this.#due({ ...due, trigger: "interval", untilMs: nowMs }),
        );
      }
      for (const { report, due } of ended) {
        await this.#logged(due.definition.name, () => this.#changed(report));
      }
    });
  }

  shutdown(): Promise<void> {
    return this.#turns.run(async () => {
      for (const report of this.started.filter(({ state }) => state !== "inactive")) {
        const due = { ...report.snapshot(), trigger: "shutdown", untilMs: Date.now() } as const;
        await this.#logged(report.definition.name, () => this.#due(due));
      }
    });
  }

  snapshots(): ReportSnapshot[] {
    return this.started.map((report) => report.snapshot());
  }

  /** Calls no hooks. What a report of the same name and fields has counted meanwhile is kept. */
  restore(definitions: readonly ReportDefinition[], snapshots: readonly ReportSnapshot[]): void {
    for (const definition of definitions) {
      this.#restoring(definition, (checked) => this.definitions.set(checked));
    }
    for (const { states, ...status } of snapshots) {
      this.#restoring(status.definition, (definition) => {
        const restored = new StartedReport({ ...status, definition }, this.options.reportBytesMax);
        const running = this.findStarted(definition.name);
        const isAlike =
          running?.definition.rules === definition.rules &&
          layoutOf(running.definition) === layoutOf(definition);
        if (isAlike)
          restored.report.restore(
            running.report.states().filter(({ database }) => restored.counts(database)),
            false,
          );
        restored.report.restore(states, status.state === "active");
        this.#started.set(reportKey(definition.name), restored);
      });
    }
  }

  #restoring(stored: ReportDefinition, restore: (definition: ReportDefinition) => void): void {
    try {
      restore(checkDefinition(stored));
    } catch (error) {
      this.options.log.error(
        { report: stored.name, reason: messageOf(error) },
        "a report could not be restored",
      );
    }
  }

  #checked(given: ReportDefinition): ReportDefinition {
    const definition = checkDefinition(given);
    for (const observer of this.#observers) observer.checkDefinition?.(definition);
    return definition;
  }

  async #tell(hook: (observer: HubObserver) => Promise<void> | void): Promise<void> {
    for (const observer of this.#observers) await hook(observer);
  }

  #changed(report: StartedReport): Promise<void> {
    return this.#tell((observer) => observer.reportChanged?.(report.snapshot()));
  }

  async #due(rows: DueRows): Promise<void> {
    if (!rows.definition.detail) await this.#tell((observer) => observer.rowsDue?.(rows));
  }

  /** For work that no caller waits for. */
  async #logged(report: string, work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.options.log.error({ report, reason: messageOf(error) }, "a report's start or output failed");
    }
  }

  /** One observer's fault must not keep a batch from the others. The 1st, 10th, 100th… is logged. */
  readonly #notify = (hook: (observer: HubObserver) => void): void => {
    for (const observer of this.#observers) {
      try {
        hook(observer);
      } catch (error) {
        const failures = ++this.#hookFailures;
        if (!Number.isInteger(Math.log10(failures))) continue;
        this.options.log.error({ reason: messageOf(error), failures }, "a report's output failed");
      }
    }
  };
}
