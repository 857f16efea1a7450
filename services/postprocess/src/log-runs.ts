import { Code, ConnectError } from "@connectrpc/connect";
import type { FileAnalysis } from "@inverta/api/postprocess/v1/postprocess";
import type { Profile } from "@inverta/api/postprocess/v1/profile";
import { BatchSpan, type Caller, explainFullDisk, requireRead } from "@inverta/service";
import type { SortOptions } from "@inverta/sort";
import { analyze, type Plan, planOf, type RunStep, run } from "./engine/index.ts";
import { type ExtractClient, LogSource, type Stretch } from "./log-source.ts";

interface RunContext {
  readonly name: string;
  readonly after?: Stretch["after"];
  readonly signal: AbortSignal;
}

/** Runs the engine on our own log, only so many at a time. */
export class LogRuns {
  readonly #cdc: ExtractClient;
  readonly #sort: SortOptions;
  readonly #runsMax: number;
  #runs = 0;

  constructor(cdc: ExtractClient, sort: SortOptions, runsMax: number) {
    this.#cdc = cdc;
    this.#sort = sort;
    this.#runsMax = runsMax;
  }

  get isFull(): boolean {
    return this.#runs >= this.#runsMax;
  }

  async *run(profile: Profile, { name, after, signal }: RunContext): AsyncGenerator<RunStep> {
    const plan = planOf(profile, { name });
    const stretch = { ...stretchOf(profile, plan), after };
    this.#enter();
    const span = new BatchSpan("post-process", {
      "inverta.database": stretch.database,
      "inverta.profile": name,
    });
    const source = new LogSource(this.#cdc, stretch, signal, span);
    try {
      for await (const step of run(source, plan, { ...this.#sort, signal })) {
        if (step.kind === "summary" && source.range) {
          const { history, afterPosition, untilPosition } = source.range;
          Object.assign(step.summary, { history, afterPosition, untilPosition });
        }
        yield step;
      }
    } catch (error) {
      span.end(error);
      throw explainFullDisk(error, "the postprocess work folder");
    } finally {
      span.end();
      this.#runs--;
    }
  }

  async analyze(profile: Profile, signal: AbortSignal): Promise<FileAnalysis[]> {
    const plan = planOf(profile);
    this.#enter();
    try {
      return await analyze(new LogSource(this.#cdc, stretchOf(profile, plan), signal), plan, signal);
    } finally {
      this.#runs--;
    }
  }

  #enter(): void {
    if (this.isFull) {
      const message = `${this.#runs} runs are under way, which is the limit; try again later`;
      throw new ConnectError(message, Code.ResourceExhausted);
    }
    this.#runs++;
  }
}

export function stretchOf({ database }: Profile, { components }: Plan): Stretch {
  return { database: database || 1, files: [...components.keys()] };
}

export function requireProfileRights(caller: Caller, profile: Profile): void {
  const { database, files } = stretchOf(profile, planOf(profile));
  requireRead(caller, database, files);
}
