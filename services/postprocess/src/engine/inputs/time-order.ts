import type { RecordHeader } from "@inverta/sequential";
import type { InputRecord } from "./input-records.ts";

/**
 * The input's order decides which change is the last. Where the clocks say otherwise, the rows may hold older
 * values. That is a warning, since clocks can be set back. ADACDC's records go by ISN, so few can be compared.
 */
export class TimeOrder {
  readonly #warnings = new Map<string, string>();
  /** The latest of each file's events. */
  readonly #eventMicros = new Map<number, number>();
  #previous: RecordHeader | undefined;
  #latestMicros = 0;
  #earlier = { name: "", latestMicros: 0 };

  see({ header, input, number }: InputRecord, isEvent: boolean): void {
    const { file, isn, timeMicros } = header;
    const previous = this.#previous;
    this.#previous = header;
    this.#latestMicros = Math.max(this.#latestMicros, timeMicros);
    if (isEvent) {
      this.#eventMicros.set(file, timeMicros);
    } else if (timeMicros < (this.#eventMicros.get(file) ?? 0)) {
      this.#warn(
        "event",
        `record ${number} of ${input} is older than a load, refresh or delete of file ${file} that comes before it`,
      );
    } else if (previous?.isn === isn && previous.file === file && timeMicros < previous.timeMicros) {
      this.#warn(
        "record",
        `record ${number} of ${input} is older than the change of its ISN that comes before it`,
      );
    }
  }

  endInput(name: string): void {
    const latestMicros = this.#latestMicros;
    if (latestMicros > 0 && latestMicros < this.#earlier.latestMicros) {
      this.#warn(
        "input",
        `${name} ends earlier than ${this.#earlier.name}, but inputs must come oldest first`,
      );
    } else if (latestMicros > 0) this.#earlier = { name, latestMicros };
    this.#latestMicros = 0;
    this.#previous = undefined;
  }

  warnings(): string[] {
    return [...this.#warnings.values()];
  }

  /** The first of each kind is enough. */
  #warn(kind: string, finding: string): void {
    if (!this.#warnings.has(kind)) this.#warnings.set(kind, `${finding}; rows may hold outdated values`);
  }
}
