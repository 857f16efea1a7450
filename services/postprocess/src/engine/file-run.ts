import { create } from "@bufbuild/protobuf";
import { type FileReport, FileReportSchema } from "@inverta/api/postprocess/v1/postprocess";
import type { Flag, LifeCounts } from "./modes.ts";
import type { FileEvent } from "./source.ts";

const eventsMax = 1000;

/** What a run has learned of one output file. */
export class FileRun implements LifeCounts {
  readonly file: number;
  beforeImages = 0;
  afterImages = 0;
  changes = 0;
  backouts = 0;
  superseded = 0;
  records = 0;
  storeDeletes = 0;
  outOfTurn = 0;
  exceptions = 0;
  readonly rowsWritten: Record<Flag, number> = { S: 0, U: 0, D: 0, B: 0, A: 0 };
  /** The latest ones. */
  readonly events: FileEvent[] = [];
  /** By component: its last refresh or delete, and its last load since. */
  readonly #emptied = new Map<number, FileEvent>();
  readonly #loaded = new Map<number, FileEvent>();

  constructor(file: number) {
    this.file = file;
  }

  noteEvent(event: FileEvent): void {
    if (this.events.push(event) > eventsMax) this.events.shift();
    this.#loaded.delete(event.file);
    (event.kind === "loaded" ? this.#loaded : this.#emptied).set(event.file, event);
  }

  /** The events that a consumer must act on. */
  get decisiveEvents(): FileEvent[] {
    return [...this.#emptied.values(), ...this.#loaded.values()];
  }

  report(name: string): FileReport {
    const rows = Object.entries(this.rowsWritten).map(([flag, count]) => [flag, BigInt(count)]);
    return create(FileReportSchema, {
      file: this.file,
      name,
      beforeImages: BigInt(this.beforeImages),
      afterImages: BigInt(this.afterImages),
      changes: BigInt(this.changes),
      backouts: BigInt(this.backouts),
      superseded: BigInt(this.superseded),
      records: BigInt(this.records),
      storeDeletes: BigInt(this.storeDeletes),
      rowsWritten: Object.fromEntries(rows),
      exceptions: BigInt(this.exceptions),
      emptied: this.#emptied.size > 0,
      loaded: this.#loaded.size > 0,
    });
  }
}

/** What happened, and what the consumer must do about it. */
export function describeEvent({ kind, file, place }: FileEvent): string {
  return kind === "loaded"
    ? `file ${file} was loaded at ${place}, and the loaded records have no rows: load the target afresh`
    : `file ${file} was refreshed or deleted at ${place}, and the removed records have no rows: remove that file's records from the target before applying these`;
}
