import type { CatalogFile, FileParameters } from "@inverta/catalog";
import {
  compileFormatBuffer,
  compileSearchBuffer,
  type Descriptor,
  type FileLayout,
  type FormatBuffer,
  type SearchBuffer,
} from "@inverta/record";
import type { CompiledDefinition, GenerationReader } from "@inverta/store";
import { isnBounds } from "@inverta/store";
import { LRUCache } from "lru-cache";
import type { BufferPool } from "../pool/buffer-pool.ts";
import { ForwardingRecords } from "./forwarding-records.ts";
import { FreeIsns } from "./free-isns.ts";

export const compiledBuffersMax = 500;
const compiledCharactersMax = 1_000_000;

/** A file under one definition and in one generation. A utility's switch replaces it with another. */
export class OpenFile {
  readonly number: number;
  readonly definition: CompiledDefinition;
  readonly layout: FileLayout;
  readonly generation: number;
  readonly parameters: FileParameters;
  readonly records: ForwardingRecords;
  readonly uniqueDescriptors: readonly Descriptor[];
  /** Only if the file reuses ISNs. */
  readonly freeIsns: FreeIsns | undefined;
  topIsn: number;
  /** No transaction may start to hold its records. A file whose records have been replaced stays locked. */
  locked = false;
  /** Calls that may still read its tables. */
  activeCalls = 0;
  readonly formatBuffers: LRUCache<string, FormatBuffer>;
  readonly #searchBuffers: LRUCache<string, SearchBuffer>;
  #successor: OpenFile | undefined;

  constructor(
    definition: CompiledDefinition,
    state: Pick<CatalogFile, "generation" | "topIsn" | "parameters">,
    pool: BufferPool,
    tables: GenerationReader,
  ) {
    const { layout } = definition;
    this.number = definition.file;
    this.definition = definition;
    this.layout = layout;
    this.generation = state.generation;
    this.parameters = state.parameters;
    this.topIsn = state.topIsn;
    this.records = new ForwardingRecords(pool, tables, layout);
    this.freeIsns = state.parameters.isnReuse
      ? new FreeIsns(tables, state.topIsn, isnBounds(state.parameters))
      : undefined;
    this.uniqueDescriptors = layout.descriptors.filter((descriptor) => descriptor.unique);
    const { meters } = pool;
    this.formatBuffers = compiled(
      (text) => {
        const format = compileFormatBuffer(layout, text);
        meters.formatTranslations++;
        return format;
      },
      () => meters.formatOverwrites++,
    );
    this.#searchBuffers = compiled((text) => compileSearchBuffer(layout, text));
  }

  /** Itself, unless a change has put another with the same records in its place. */
  get current(): OpenFile {
    return this.#successor?.current ?? this;
  }

  handOver(successor: OpenFile): void {
    this.#successor = successor;
    this.records.successor = successor.records;
  }

  formatBuffer(text: string): FormatBuffer {
    return this.formatBuffers.memo(text);
  }

  searchBuffer(text: string): SearchBuffer {
    return this.#searchBuffers.memo(text);
  }
}

function compiled<Compiled extends object>(
  compile: (text: string) => Compiled,
  onDropped?: () => void,
): LRUCache<string, Compiled> {
  return new LRUCache<string, Compiled>({
    max: compiledBuffersMax,
    maxSize: compiledCharactersMax,
    sizeCalculation: (_, text) => text.length + 1,
    memoMethod: compile,
    dispose: onDropped,
  });
}
