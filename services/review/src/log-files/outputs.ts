import { Code, ConnectError } from "@connectrpc/connect";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import { InputError, quoteInput } from "@inverta/encoding";
import { settlesWithin } from "@inverta/service";
import type { Hub } from "../hub/hub.ts";
import type { DueRows, ExitCommand, HubObserver, ReportStatus, SelectedCommands } from "../hub/observer.ts";
import { reportKey } from "../reports/definition/names.ts";
import { planOf } from "../reports/definition/plan.ts";
import { type OutputContext, ReportOutputs, ringsOf } from "./report-outputs.ts";

/** How long a listing waits for a slow disk, which it should then be able to report. */
const SETTLE_MS_MAX = 2000;

/** Sends what the hub's reports select or sum up to their files and exits. */
export class Outputs implements HubObserver {
  readonly #hub: Hub;
  readonly #context: OutputContext;
  readonly #byReport = new Map<string, ReportOutputs>();
  readonly #closing = new Set<ReportOutputs>();

  constructor(hub: Hub, context: OutputContext) {
    this.#hub = hub;
    this.#context = context;
  }

  checkDefinition(definition: ReportDefinition): void {
    const { folder, exits } = this.#context;
    const { name, detail, options } = definition;
    const rings = ringsOf(definition);
    if (rings.length > 0 && folder === undefined) {
      throw new InputError(
        "options: Log, Summary Log and Print need INVERTA_WORK_FOLDER in the review service",
      );
    }
    for (const exit of [options?.exit, ...rings.map((ring) => ring.exit)]) {
      if (!exit || exits.has(exit)) continue;
      const known =
        exits.size > 0 ? `the exits are ${[...exits.keys()].join(", ")}` : "set INVERTA_REVIEW_EXIT_MODULE";
      throw new InputError(`options: there is no exit ${quoteInput(exit)}; ${known}`);
    }
    if (options?.exit && !detail && planOf(definition).keys.length > 1) {
      throw new InputError("options: a summary with an exit has only one key");
    }
    if (detail && definition.fields.length === 0 && (options?.print || options?.history)) {
      throw new InputError("options: Print and History need a field");
    }

    const fileNames = (of: ReportDefinition): string[] =>
      ringsOf(of).map(({ stem, extension }) => `${stem.toLowerCase()}.*.${extension}`);
    const own = fileNames(definition);
    for (const other of [
      ...this.#hub.definitions.list(),
      ...this.#hub.started.map((each) => each.definition),
    ]) {
      const shared =
        reportKey(other.name) !== reportKey(name) && fileNames(other).find((each) => own.includes(each));
      if (shared) throw new InputError(`options: the files ${shared} belong to the report "${other.name}"`);
    }
  }

  selected(commands: SelectedCommands): void {
    this.#of(commands.definition).selected(commands);
  }

  exitCommand(command: ExitCommand): void {
    this.#of(command.definition).exitCommand(command);
  }

  rowsDue(rows: DueRows): void {
    const { print, summaryLog, exit } = rows.definition.options ?? {};
    if (print || summaryLog || exit) this.#of(rows.definition).rowsDue(rows);
  }

  reportChanged({ definition, state }: ReportStatus): void {
    if (state === "inactive") this.reportRemoved({ definition });
  }

  reportRemoved({ definition }: Pick<ReportStatus, "definition">): void {
    const key = reportKey(definition.name);
    const outputs = this.#byReport.get(key);
    if (!outputs) return;
    this.#byReport.delete(key);
    this.#closing.add(outputs);
    void outputs.closeFiles().finally(() => this.#closing.delete(outputs));
  }

  async switchFiles(name: string): Promise<string[]> {
    const { definition } = this.#hub.getStarted(name);
    if (ringsOf(definition).length > 0) return this.#of(definition).closeFiles();
    throw new ConnectError(`the report "${definition.name}" writes no files`, Code.FailedPrecondition);
  }

  async settle(): Promise<void> {
    await settlesWithin(SETTLE_MS_MAX, Promise.all(this.#all().map((outputs) => outputs.settle())));
  }

  async close(): Promise<void> {
    await Promise.all(this.#all().map((outputs) => outputs.closeFiles()));
  }

  openNames(): Set<string | undefined> {
    return new Set(this.#all().flatMap(({ rings }) => [...rings.values()].map((ring) => ring.openName)));
  }

  problems(): string[] {
    return this.#all().flatMap((outputs) => outputs.problems());
  }

  #all(): ReportOutputs[] {
    return [...this.#byReport.values(), ...this.#closing];
  }

  #of(definition: ReportDefinition): ReportOutputs {
    const known = this.#byReport.get(reportKey(definition.name));
    if (known?.definition === definition) return known;
    this.reportRemoved({ definition });
    const outputs = new ReportOutputs(definition, this.#context);
    this.#byReport.set(reportKey(definition.name), outputs);
    return outputs;
  }
}
