import type { Call } from "@inverta/call-server";

const KEPT_MAX = 1000;
const TEXT_MAX = 1024;

/** A call as a profile or a session asked to have it kept. Values, passwords and cipher codes are left out. */
export interface Capture {
  timeMs: number;
  session: number;
  job: string;
  command: string;
  database: number;
  file: number;
  isn: bigint;
  options: string;
  formatBuffer: string;
  searchBuffer: string;
  response: number;
  subcode: number;
  message: string;
}

/** The latest captures of this gateway. */
export class Captures {
  readonly #kept: Capture[] = [];

  get all(): readonly Capture[] {
    return this.#kept;
  }

  add(
    call: Call,
    facts: Pick<Capture, "session" | "job" | "database" | "response" | "subcode" | "message">,
  ): void {
    // A slice would keep its whole buffer alive.
    const start = (text: string): string => Buffer.from(text.slice(0, TEXT_MAX), "latin1").toString("latin1");
    this.#kept.push({
      ...facts,
      timeMs: Date.now(),
      command: start(call.command.slice(0, 2)),
      file: call.file,
      isn: BigInt(call.isn),
      options: ((call.option1 || " ") + (call.option2 || " ") + call.option3).trimEnd(),
      formatBuffer: start(call.bufferSets[0].format),
      searchBuffer: start(call.search),
    });
    if (this.#kept.length > KEPT_MAX) this.#kept.shift();
  }
}
