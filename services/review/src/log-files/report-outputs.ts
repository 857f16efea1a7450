import { create } from "@bufbuild/protobuf";
import type { LogOptions, ReportDefinition } from "@inverta/api/review/v1/report_definition";
import { type ReportState, ReportStateSchema } from "@inverta/api/review/v1/report_state";
import type { ReportTable } from "@inverta/api/review/v1/review";
import type { Logger } from "@inverta/service";
import type { DueRows, ExitCommand, SelectedCommands } from "../hub/observer.ts";
import { countsOf } from "../reports/counts.ts";
import { type Plan, planOf } from "../reports/definition/plan.ts";
import { tableOfCounts } from "../reports/table.ts";
import { encodeCommands } from "./command-log.ts";
import { callExit, type Exit } from "./exits.ts";
import { fileHeader } from "./log-format.ts";
import { Ring } from "./ring.ts";
import { namedRow, printPages, rowsPerPage, summaryLogEntry } from "./table-forms.ts";

const LOG_FILES = 2;
const LOG_KILOBYTES = 99_999;
const PRINT_RING = { name: "", files: 10, kilobytes: 10 * 1024, exit: "" };
const PAGE_LINES = 55;
const LINE_WIDTH = 133;
const WAITING_LINES_MAX = 1000;

export interface OutputContext {
  readonly folder: string | undefined;
  readonly exits: ReadonlyMap<string, Exit>;
  readonly timeZone: string;
  readonly log: Logger;
}

type Extension = "clog" | "jsonl" | "txt";
type RingPlan = Pick<LogOptions, "files" | "kilobytes" | "exit"> & { stem: string; extension: Extension };

/** The rings that a definition asks for. */
export function ringsOf({ name, options }: ReportDefinition): RingPlan[] {
  const ownStem =
    name
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-") ?? "report";
  const asked = [
    ["clog", options?.log],
    ["jsonl", options?.summaryLog],
    ["txt", options?.print ? PRINT_RING : undefined],
  ] as const;
  return asked.flatMap(([extension, log]) => (log ? [{ ...log, extension, stem: log.name || ownStem }] : []));
}

/** The files and exits of one started report. Nothing here waits for a disk or throws for its failure. */
export class ReportOutputs {
  readonly definition: ReportDefinition;
  readonly rings = new Map<Extension, Ring>();
  readonly #context: OutputContext;
  readonly #plan: Plan;
  /** Of a detail report, by database, until they fill a page. */
  readonly #unprinted = new Map<number, ReportState>();
  /** By database, the dropped commands that no block in the log tells of yet. */
  readonly #untold = new Map<number, number>();
  #exitFailures = 0;
  #exitProblem = "";

  constructor(definition: ReportDefinition, context: OutputContext) {
    this.definition = definition;
    this.#context = context;
    this.#plan = planOf(definition);
    const { folder, log } = context;
    if (folder === undefined) return;
    for (const { stem, extension, files, kilobytes, exit } of ringsOf(definition)) {
      const ring = new Ring({
        folder,
        stem,
        extension,
        header: extension === "clog" ? fileHeader() : new Uint8Array(),
        filesMax: files || LOG_FILES,
        fileBytesMax: (kilobytes || LOG_KILOBYTES) * 1024,
        onClosed: (path) => exit && this.#call(exit, { path }),
        onProblem: (reason) => log.error({ report: definition.name, reason }, "a log file cannot be written"),
      });
      this.rings.set(extension, ring);
    }
  }

  problems(): string[] {
    const { name, detail } = this.definition;
    const problems = [...this.rings]
      .filter(([, ring]) => ring.lastProblem !== undefined)
      .map(([extension, { lost, problem, lastProblem }]) => {
        const state = problem === undefined ? "are written again, after" : "cannot be written";
        return `The .${extension} files of "${name}" ${state}: ${lastProblem}. ${detail ? "Commands" : "Rows"} lost: ${lost}.`;
      });
    if (this.rings.size < ringsOf(this.definition).length) {
      problems.push(`"${name}" writes no files, since the service runs without INVERTA_WORK_FOLDER.`);
    }
    if (this.#exitFailures === 0) return problems;
    return [
      ...problems,
      `Exits of "${name}" that failed: ${this.#exitFailures}. The last was ${this.#exitProblem}.`,
    ];
  }

  selected({ batch, indexes, dropped, lines }: SelectedCommands): void {
    const { client, options } = this.definition;
    const { database } = batch;
    const ring = this.rings.get("clog");
    if (ring) {
      const untold = dropped + (this.#untold.get(database) ?? 0);
      this.#untold.delete(database);
      const block = encodeCommands(batch, indexes, {
        client,
        buffers: options?.log?.buffers ?? [],
        dropped: untold,
      });
      ring.append(block, indexes.length, () =>
        this.#untold.set(database, (this.#untold.get(database) ?? 0) + untold + indexes.length),
      );
    }
    if (!options?.exit && !options?.print) return;
    const state = lines();
    if (options.exit) {
      const table = this.#everyRow(state);
      for (const [at, index] of indexes.entries()) {
        const row = table.rows[at];
        const event = client ? batch.clientEvents[index]?.event : batch.events[index];
        this.#call(options.exit, { row: row && namedRow(table, row), event });
      }
    }
    if (options.print) this.#printFullPages(state);
  }

  exitCommand({ state, zero }: ExitCommand): void {
    const discarded = this.#callForRows(state, "command").flatMap((result, index) => (result ? [index] : []));
    if (discarded.length > 0) zero(discarded);
  }

  rowsDue({ states, trigger, untilMs }: DueRows): void {
    for (const state of states.filter(({ rows }) => rows.length > 0)) {
      this.#callForRows(state, trigger);
      const summaryLog = this.rings.get("jsonl");
      summaryLog?.append(
        Buffer.from(summaryLogEntry(this.#everyRow(state), trigger, untilMs)),
        state.rows.length,
      );
      if (!this.rings.has("txt")) continue;
      const view = { subtotals: true, timeZone: this.#context.timeZone };
      this.#print(tableOfCounts(this.definition, this.#plan, [countsOf(this.#plan, state)], view), untilMs);
    }
  }

  /** Resolves when all so far is in the files, an unfinished page too. */
  async settle(): Promise<void> {
    for (const state of this.#unprinted.values()) this.#print(this.#everyRow(state), Date.now());
    this.#unprinted.clear();
    await Promise.all(this.rings.values().map((ring) => ring.settled()));
  }

  async closeFiles(): Promise<string[]> {
    void this.settle();
    const names = await Promise.all(this.rings.values().map((ring) => ring.closeFile()));
    return names.filter((name) => name !== undefined);
  }

  #printFullPages(added: ReportState): void {
    const { database } = added;
    const rows = (this.#unprinted.get(database)?.rows ?? []).concat(added.rows);
    const perPage = Math.min(
      WAITING_LINES_MAX,
      rowsPerPage(this.definition.options?.pageLines || PAGE_LINES),
    );
    const full = rows.splice(0, rows.length - (rows.length % perPage));
    this.#unprinted.set(database, { ...create(ReportStateSchema, { database }), rows });
    this.#print(this.#everyRow({ ...added, rows: full }), Date.now());
  }

  #print(table: ReportTable, timeMs: number): void {
    if (table.rows.length === 0) return;
    const { pageLines, lineWidth } = this.definition.options ?? {};
    const missing = table.droppedCommands + table.overflowCommands;
    const title = `${table.name}, database ${table.database}, ${new Date(timeMs).toISOString()}`;
    const heading = missing > 0n ? `${title}, commands missing: ${missing}` : title;
    const text = printPages(table, heading, pageLines || PAGE_LINES, lineWidth || LINE_WIDTH);
    this.rings.get("txt")?.append(Buffer.from(text), table.rows.length);
  }

  /** In the state's order, whatever the options hide or sort. */
  #everyRow(state: ReportState): ReportTable {
    const plan = { ...this.#plan, entries: Number.POSITIVE_INFINITY };
    const view = { displayBy: "LINEAR", timeZone: this.#context.timeZone };
    return tableOfCounts({ ...this.definition, options: undefined }, plan, [countsOf(plan, state)], view);
  }

  #callForRows(state: ReportState, trigger: string): unknown[] {
    const exit = this.definition.options?.exit;
    if (!exit) return [];
    const table = this.#everyRow(state);
    return table.rows.map((row) => this.#call(exit, { trigger, row: namedRow(table, row) }));
  }

  #call(name: string, argument: object): unknown {
    const report = this.definition.name;
    return callExit(this.#context.exits.get(name), { report, ...argument }, (reason) => {
      this.#exitProblem = `${name}: ${reason}`;
      // The 1st, 10th, 100th… is logged.
      const failures = ++this.#exitFailures;
      if (Number.isInteger(Math.log10(failures)))
        this.#context.log.error({ report, exit: name, reason, failures }, "an exit failed");
    });
  }
}
