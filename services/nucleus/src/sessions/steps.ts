import type { ClientNames } from "@inverta/api/call/v1/direct_call";

/** A call's place in its session's work. */
export interface StepPlace {
  step: number;
  /** Which call of the step it is, from 1. */
  stepCall: number;
  startsProgram: boolean;
}

/** Counts a session's calls within the client's dialog steps or, if it names none, within ET units. */
export class Steps {
  #unit = 1;
  #step = 0;
  #calls = 0;
  #program = "";
  #library = "";

  next({ step: named, program, library }: ClientNames): StepPlace {
    const step = named || this.#unit;
    this.#calls = step === this.#step ? this.#calls + 1 : 1;
    this.#step = step;
    const startsProgram = program !== this.#program || library !== this.#library;
    this.#program = program;
    this.#library = library;
    return { step, stepCall: this.#calls, startsProgram };
  }

  endUnit(): void {
    this.#unit++;
  }
}
