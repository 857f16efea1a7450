import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import type { PartitionedFile } from "@inverta/catalog";
import {
  compileFormatBuffer,
  compileSearchBuffer,
  type FileLayout,
  type FormatBuffer,
  type SearchBuffer,
} from "@inverta/record";
import { settlesWithin } from "@inverta/service";
import { definitionFromMessage, layoutOf } from "@inverta/store";
import { LRUCache } from "lru-cache";
import type { Target } from "../routing/translation.ts";

/** So long a changed FDT may go unnoticed, which costs no more than asking partitions in vain. */
const FRESH_MS = 5000;
/** A call waits no longer for a layout, since it can do without. */
const WAIT_MS_MAX = 1000;

export interface Compiled {
  definition: FileDefinition;
  layout: FileLayout;
  formats: LRUCache<string, FormatBuffer>;
  searches: LRUCache<string, SearchBuffer>;
}

interface Entry {
  compiled?: Compiled | undefined;
  askedMs: number;
  first: Promise<unknown>;
}

/** The FDTs of partitioned files, by which the gateway tells which partitions a call concerns. */
export class Layouts {
  readonly #describe: (target: Target) => Promise<FileDefinition>;
  readonly #entries = new WeakMap<PartitionedFile, Entry>();

  constructor(describe: (target: Target) => Promise<FileDefinition>) {
    this.#describe = describe;
  }

  /** Undefined while no partition has answered. */
  async of(file: PartitionedFile): Promise<Compiled | undefined> {
    const entry = this.#entries.get(file) ?? { askedMs: Number.NEGATIVE_INFINITY, first: Promise.resolve() };
    if (performance.now() - entry.askedMs > FRESH_MS) {
      this.#entries.set(file, entry);
      entry.askedMs = performance.now();
      entry.first = settlesWithin(WAIT_MS_MAX, this.#load(file, entry));
    }
    if (!entry.compiled) await entry.first;
    return entry.compiled;
  }

  /** That of the first partition that answers. */
  async definitionOf({ partitioning }: PartitionedFile): Promise<FileDefinition> {
    let reason: unknown;
    for (const partition of partitioning.partitions) {
      try {
        return await this.#describe(partition);
      } catch (error) {
        reason ??= error;
      }
    }
    throw reason;
  }

  async #load(file: PartitionedFile, entry: Entry): Promise<void> {
    const definition = await this.definitionOf(file).catch(() => undefined);
    if (!definition || definition.fdt === entry.compiled?.definition.fdt) return;
    const layout = layoutOf(definitionFromMessage(definition));
    entry.compiled = {
      definition,
      layout,
      formats: memo((text) => compileFormatBuffer(layout, text)),
      searches: memo((text) => compileSearchBuffer(layout, text)),
    };
  }
}

function memo<Value extends object>(compile: (text: string) => Value): LRUCache<string, Value> {
  return new LRUCache<string, Value>({
    max: 200,
    maxSize: 200_000,
    sizeCalculation: (_, text) => text.length + 1,
    memoMethod: compile,
  });
}
