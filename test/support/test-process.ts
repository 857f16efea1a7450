import { Child, type Launch, type StateReport } from "@inverta/local";

const logLinesMax = 500;

/** A real process that a test can stop, kill and start again on the same ports. */
export class TestProcess {
  readonly #launch: () => Launch;
  readonly #lines: string[] = [];
  #child: Child | undefined;
  #state: StateReport["state"] | "stopped" = "stopped";

  constructor(launch: () => Launch) {
    this.#launch = launch;
  }

  get pid(): number | undefined {
    return this.#child?.pid;
  }

  /** What the process last reported. */
  get state(): StateReport["state"] | "stopped" {
    return this.#state;
  }

  /** Resolves when the current process ends, with how it did: "exited with code 0", for example. */
  get exited(): Promise<string> {
    return this.#child?.exited ?? Promise.resolve("never started");
  }

  /** Stops the process if it runs, starts it, and waits until it is ready. `env` applies to this run only. */
  async restart(env: NodeJS.ProcessEnv = {}): Promise<StateReport> {
    await this.stop();
    const launch = this.#launch();
    this.#state = "unready";
    this.#child = new Child(
      { ...launch, env: { ...launch.env, ...env } },
      {
        onLine: (line) => {
          if (this.#lines.push(`[${launch.name}] ${line}`) > logLinesMax) this.#lines.shift();
        },
        onReport: ({ state }) => {
          this.#state = state;
        },
      },
    );
    void this.#child.exited.then(() => {
      this.#state = "stopped";
    });
    return this.#child.ready;
  }

  /** Sends a signal and waits for the process to end; SIGSTOP and SIGCONT return at once. */
  async kill(signal: NodeJS.Signals = "SIGKILL"): Promise<void> {
    this.#child?.signal(signal);
    if (signal !== "SIGSTOP" && signal !== "SIGCONT") await this.exited;
  }

  async stop(): Promise<void> {
    await this.#child?.stop();
  }

  /** The latest output of all its runs. */
  logs(): string {
    return this.#lines.join("\n");
  }
}
