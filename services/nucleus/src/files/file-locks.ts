import { Code, ConnectError } from "@connectrpc/connect";
import { Wakeup } from "@inverta/service";
import type { Nucleus } from "../nucleus.ts";
import { FilePauses } from "./file-pauses.ts";
import type { OpenFile } from "./open-file.ts";

/** How long a utility waits for the open transactions on its file. */
const drainMsMax = 30_000;

export function requireFile({ files, database }: Nucleus, number: number): OpenFile {
  const file = files.get(number);
  if (!file) throw new ConnectError(`database ${database} has no file ${number}`, Code.NotFound);
  return file;
}

/** Stops updates of a file. Whoever locked it either replaces it or clears `locked`. */
export class FileLocks {
  readonly pauses: FilePauses;
  readonly #nucleus: Nucleus;
  readonly #draining = new Map<number, Wakeup>();

  /** The file numbers that a utility has to itself while users go on, or before there is such a file. */
  readonly #claimed = new Set<number>();

  constructor(nucleus: Nucleus) {
    this.#nucleus = nucleus;
    this.pauses = new FilePauses(nucleus);
  }

  /** Returns the file locked, with its transactions ended and its tables current. */
  async quiesce(number: number, signal: AbortSignal): Promise<OpenFile> {
    const file = requireFile(this.#nucleus, number);
    this.checkFree(number);
    file.locked = true;
    try {
      await this.#drain(number, signal);
      await this.#nucleus.flushBuffers(signal);
      return file;
    } catch (error) {
      file.locked = false;
      throw error;
    }
  }

  isClaimed(number: number): boolean {
    return this.#claimed.has(number);
  }

  checkFree(number: number): void {
    this.#nucleus.operator.checkUtility(number);
    if (this.isClaimed(number) || this.#nucleus.files.get(number)?.locked)
      throw new ConnectError(`another utility is working on file ${number}`, Code.FailedPrecondition);
  }

  /** Keeps other utilities, but no users, away from these numbers until the returned function is called. */
  claim(numbers: readonly number[]): () => void {
    for (const number of numbers) this.checkFree(number);
    for (const number of numbers) this.#claimed.add(number);
    let held = numbers;
    return () => {
      for (const number of held) this.#claimed.delete(number);
      held = [];
    };
  }

  /** The hold queue calls this when a file's last hold ends. */
  fileIsFree(number: number): void {
    this.#draining.get(number)?.notify();
  }

  async #drain(number: number, signal: AbortSignal): Promise<void> {
    const free = new Wakeup();
    this.#draining.set(number, free);
    try {
      if (this.#nucleus.holds.heldInFile(number) > 0) await free.wait(signal, drainMsMax);
    } finally {
      this.#draining.delete(number);
    }
    const held = this.#nucleus.holds.heldInFile(number);
    if (held > 0) {
      const message = `open transactions still hold ${held} records of file ${number} after ${drainMsMax / 1000} seconds`;
      throw new ConnectError(message, Code.FailedPrecondition);
    }
  }
}
