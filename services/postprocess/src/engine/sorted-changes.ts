import { setImmediate } from "node:timers/promises";
import { InputError } from "@inverta/encoding";
import { Sorter, type SortOptions } from "@inverta/sort";
import { byFileAndIsn } from "./change-order.ts";
import { describeEvent, FileRun } from "./file-run.ts";
import type { Component, Plan } from "./profile/plan.ts";
import { type Change, type FileEvent, isFileEvent, type NumberedChange, type Source } from "./source.ts";

/** Gives the changes of one file after another. Ask for the files in ascending order; any may be passed over. */
export type FileCursor = (file: FileRun) => AsyncGenerator<NumberedChange[]>;

interface CursorOptions {
  readonly counts: boolean;
  readonly rejoin: Source["rejoin"];
  readonly signal: AbortSignal | undefined;
}

/** The one sort of a run, over the changes of all its files. Close it, whatever happens. */
export class SortedChanges {
  /** By output file, ascending. */
  readonly files: ReadonlyMap<number, FileRun>;
  imagesRead = 0;
  readonly #plan: Plan;
  readonly #sorter: Sorter<NumberedChange>;
  /** By component: the images read before it was last emptied. */
  readonly #emptiedAfter = new Map<number, number>();

  constructor(plan: Plan, options: SortOptions) {
    this.#plan = plan;
    this.#sorter = new Sorter(byFileAndIsn, options);
    this.files = new Map([...plan.layouts.keys()].map((file) => [file, new FileRun(file)]));
  }

  add(items: readonly (Change | FileEvent)[]): Promise<void> {
    const changes: NumberedChange[] = [];
    for (const item of items) {
      const component = this.#plan.components.get(item.file);
      const file = component && this.files.get(component.anchor);
      if (!component || !file) continue;
      if (isFileEvent(item)) this.#noteEvent(item, file);
      else changes.push(this.#numbered(item, component, file));
    }
    return this.#sorter.add(changes);
  }

  /**
   * Each cursor reads the sorted changes once, so that a pass over many files costs no more than one over one.
   * Changes are counted here, since only now are the halves of every update together.
   */
  cursor({ counts, rejoin, signal }: CursorOptions): FileCursor {
    const batches = this.#sorter.sorted();
    const emptiedAfter = this.#plan.mode === "all" ? new Map<number, number>() : this.#emptiedAfter;
    let pending: NumberedChange[] = [];

    async function* changesOf(file: number): AsyncGenerator<NumberedChange[]> {
      for (;;) {
        // Changes that fit in memory would otherwise keep the event loop from turning.
        await setImmediate();
        signal?.throwIfAborted();
        if (pending.length === 0) pending = (await batches.next()).value ?? [];
        if (pending.length === 0) return;
        const end = pending.findIndex(({ anchor }) => anchor > file);
        yield pending.splice(0, end === -1 ? pending.length : end).filter(({ anchor }) => anchor === file);
        if (end !== -1) return;
      }
    }

    return async function* (run) {
      for await (const changes of rejoin ? rejoin(changesOf(run.file)) : changesOf(run.file)) {
        const kept = changes.filter(({ file, sequence }) => sequence > (emptiedAfter.get(file) ?? 0));
        if (counts) {
          run.changes += changes.length;
          run.backouts += changes.filter(({ backout }) => backout).length;
          run.superseded += changes.length - kept.length;
        }
        yield kept;
      }
    };
  }

  close(): Promise<void> {
    return this.#sorter.close();
  }

  #noteEvent(event: FileEvent, file: FileRun): void {
    if (this.#plan.stopsAtUtilities) {
      throw new InputError(`${describeEvent(event)}. Then run with --utility-runs report to go on`);
    }
    if (event.kind === "emptied") this.#emptiedAfter.set(event.file, this.imagesRead);
    file.noteEvent(event);
  }

  #numbered(change: Change, { anchor, offset, minIsn, maxIsn }: Component, run: FileRun): NumberedChange {
    const { kind, file, before, after, timeMicros, user, backout, half } = change;
    const isn = change.isn + offset;
    if (isn < minIsn || isn > maxIsn) {
      const hint = offset > 0 ? ", and whether the input has logical ISNs already" : "";
      throw new InputError(
        `ISN ${change.isn} of file ${file} gives the logical ISN ${isn}, outside its range of ${minIsn} to ${maxIsn}: check the components' minimum ISNs${hint}`,
      );
    }
    const sequence = this.imagesRead + 1;
    this.imagesRead += before && after ? 2 : 1;
    if (before) run.beforeImages++;
    if (after) run.afterImages++;
    return { kind, file, anchor, isn, before, after, timeMicros, user, backout, sequence, half };
  }
}
