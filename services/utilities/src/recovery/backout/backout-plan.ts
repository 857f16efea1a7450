import { Code, ConnectError } from "@connectrpc/connect";
import {
  type FileEvent,
  FileEventKind,
  type LogEntry,
  type RecordChange,
  type Transaction,
} from "@inverta/api/plog/v1/log_entry";

export interface BackoutChoice {
  after: number;
  until: number;
  /** Empty for all, in both. */
  files: readonly number[];
  users: readonly string[];
  /** Undo a transaction although its records have been changed since. */
  overwrite: boolean;
}

export interface Finding {
  position: number;
  text: string;
}

/** Records and transactions that one backout keeps in memory. */
const trackedMax = 10_000_000;
const findingsKept = 200;
const { REFRESHED, REPLACED, DELETED, RENUMBERED, LOADED } = FileEventKind;
/** After these, an ISN no longer means the record that it did. */
const breaks: Partial<Record<FileEventKind, string>> = {
  [REFRESHED]: "emptied",
  [REPLACED]: "given other records",
  [DELETED]: "deleted",
  [RENUMBERED]: "renumbered",
};

/**
 * Decides what a backout undoes. It must see every entry from the log's end back to the range's start. A
 * transaction and an earlier backout's undoing of it cancel out, which is what makes a rerun safe.
 */
export class BackoutPlan {
  transactions = 0;
  changes = 0;
  undoneBefore = 0;
  conflictCount = 0;
  /** The latest ones. */
  readonly conflicts: Finding[] = [];
  /** What utilities did to records within the range, which a backout leaves. */
  readonly utilityRuns: Finding[] = [];
  readonly #choice: BackoutChoice;
  readonly #planned = new Set<number>();
  /** By position, the files in which that transaction is undone. */
  readonly #undone = new Map<number, Set<number>>();
  /** By file and ISN, the position of a change that stays. */
  readonly #staying = new Map<number, Map<number, number>>();
  readonly #broken = new Map<number, string>();
  #tracked = 0;

  constructor(choice: BackoutChoice) {
    this.#choice = choice;
  }

  consider({ position, content }: LogEntry): void {
    if (content.case === "fileEvent") this.#considerEvent(content.value, Number(position));
    else if (content.case === "transaction") this.#considerTransaction(content.value, Number(position));
    if (this.#tracked > trackedMax) {
      const problem = `over ${trackedMax} records and transactions lie after the start; regenerate the files instead`;
      throw new ConnectError(problem, Code.ResourceExhausted);
    }
  }

  /** Once all entries have been considered. Empty for a transaction that is not to be undone. */
  changesToUndo({ position, content }: LogEntry): RecordChange[] {
    if (content.case !== "transaction" || !this.#planned.has(Number(position))) return [];
    return this.#inEffect(content.value, Number(position)).filter(({ file }) => this.#hasFile(file));
  }

  #considerEvent({ kind, definition, previous }: FileEvent, position: number): void {
    const what = breaks[kind] ?? (kind === LOADED ? "loaded" : undefined);
    for (const { file } of [definition ?? [], previous ?? []].flat()) {
      if (!what || !this.#hasFile(file)) continue;
      const text = `file ${file} was ${what} at position ${position}`;
      if (kind !== LOADED) this.#broken.set(file, text);
      if (position <= this.#choice.until && this.utilityRuns.length < findingsKept)
        this.utilityRuns.push({ position, text });
    }
  }

  #considerTransaction(transaction: Transaction, position: number): void {
    const { after, until, users, overwrite } = this.#choice;
    const inEffect = this.#inEffect(transaction, position);
    const undoes = Number(/^backout:(\d+)$/.exec(transaction.session)?.[1] ?? 0);
    if (undoes > after) {
      this.#undone.set(
        undoes,
        new Set([...(this.#undone.get(undoes) ?? []), ...inEffect.map(({ file }) => file)]),
      );
      this.#tracked++;
      return;
    }
    const changes = inEffect.filter(({ file }) => this.#hasFile(file));
    if (position > until || (users.length > 0 && !users.includes(transaction.userId))) {
      this.#keep(changes, position);
      return;
    }
    if (changes.length === 0) {
      if (transaction.changes.some(({ file }) => this.#hasFile(file))) this.undoneBefore++;
      return;
    }
    const conflict = changes
      .values()
      .map((change) => this.#broken.get(change.file) ?? (overwrite ? undefined : this.#laterChange(change)))
      .find(Boolean);
    if (conflict) {
      if (this.conflictCount++ < findingsKept) this.conflicts.push({ position, text: conflict });
      this.#keep(changes, position);
      return;
    }
    this.#planned.add(position);
    this.#tracked++;
    this.transactions++;
    this.changes += changes.length;
  }

  #inEffect({ changes }: Transaction, position: number): RecordChange[] {
    const undone = this.#undone.get(position);
    return undone ? changes.filter(({ file }) => !undone.has(file)) : changes;
  }

  #hasFile(file: number): boolean {
    return this.#choice.files.length === 0 || this.#choice.files.includes(file);
  }

  #laterChange({ file, isn }: RecordChange): string | undefined {
    const position = this.#staying.get(file)?.get(Number(isn));
    return position === undefined
      ? undefined
      : `ISN ${isn} of file ${file} was changed again at position ${position}`;
  }

  #keep(changes: readonly RecordChange[], position: number): void {
    for (const { file, isn } of changes) {
      const records = this.#staying.get(file) ?? new Map<number, number>();
      if (!records.has(Number(isn))) this.#tracked++;
      this.#staying.set(file, records.set(Number(isn), position));
    }
  }
}
