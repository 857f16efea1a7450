import { Code, ConnectError } from "@connectrpc/connect";

/** Bounds the extracts and selections under way, and so the memory that they take. */
export class RunLimit {
  readonly #runsMax: number;
  #runs = 0;

  constructor(runsMax: number) {
    this.#runsMax = runsMax;
  }

  async *run<Step>(steps: AsyncIterable<Step>): AsyncGenerator<Step> {
    if (this.#runs >= this.#runsMax) {
      const message = `${this.#runs} extracts and selections are under way, which is the limit; try again later`;
      throw new ConnectError(message, Code.ResourceExhausted);
    }
    this.#runs++;
    try {
      yield* steps;
    } finally {
      this.#runs--;
    }
  }
}
