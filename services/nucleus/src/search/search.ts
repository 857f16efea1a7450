import { Response, ResponseError } from "@inverta/call";
import type { Criterion, RecordValues } from "@inverta/record";
import type { FileView } from "../calls/file-view.ts";
import { ListCursor } from "../pool/list-cursor.ts";
import { isnOrder } from "../pool/section.ts";
import {
  forEachRecord,
  gatheredIsnBytes,
  giveWay,
  recordsPerRead,
  recordsPerTurn,
  type Work,
} from "./each-record.ts";
import { contains, type IsnSet, intersection, union } from "./isn-sets.ts";

export interface SearchContext extends Work {
  /** The saved list of a command ID. */
  savedList(file: number, commandId: string): IsnSet;
}

/** Entries of an inverted list that one term may match. */
export const termEntriesMax = 10_000_000;

/** A term with no more entries than this is followed by reading its records, not by the other terms' lists. */
const selectiveEntriesMax = 128;

type DescriptorTerm = Extract<Criterion, { kind: "descriptor" }>;

/** One evaluation of a search criterion on a file. */
export class Search {
  readonly #file: FileView;
  readonly #context: SearchContext;

  constructor(file: FileView, context: SearchContext) {
    this.#file = file;
    this.#context = context;
  }

  async find(criterion: Criterion): Promise<IsnSet> {
    this.#context.proceed();
    if (!isIndexed(criterion)) return this.#scan(criterion);
    switch (criterion.kind) {
      case "list":
        return this.#context.savedList(this.#file.number, criterion.commandId);
      case "descriptor":
        return (await this.#lookUp(criterion, termEntriesMax)) ?? tooMany(criterion);
      case "or": {
        let found: IsnSet = new Uint32Array();
        for (const term of criterion.terms) found = union([found, await this.find(term)]);
        return found;
      }
      default:
        return this.#findAll(criterion.kind === "and" ? criterion.terms : [criterion]);
    }
  }

  matches(criterion: Criterion, isn: number, record: RecordValues): boolean {
    switch (criterion.kind) {
      case "and":
        return criterion.terms.every((term) => this.matches(term, isn, record));
      case "or":
        return criterion.terms.some((term) => this.matches(term, isn, record));
      case "list":
        return contains(this.#context.savedList(this.#file.number, criterion.commandId), isn);
      case "coupled":
        throw new Error("couplings are resolved before the search");
      default:
        return criterion.matches(record);
    }
  }

  /** Starts from the most selective term, found by asking each inverted list for its first few entries. */
  async #findAll(terms: readonly Criterion[]): Promise<IsnSet> {
    const probes = await Promise.all(
      terms.map((term) => (term.kind === "descriptor" ? this.#lookUp(term, selectiveEntriesMax) : undefined)),
    );
    let found: IsnSet | undefined;
    for (const probe of probes) if (probe) found = found ? intersection(found, probe) : probe;
    const rest: Criterion[] = [];
    for (const term of terms.filter((_, index) => !probes[index])) {
      if (!isIndexed(term) || (found && found.length <= selectiveEntriesMax)) rest.push(term);
      else found = found ? intersection(found, await this.find(term)) : await this.find(term);
    }
    found ??= new Uint32Array();
    return rest.length === 0 ? found : this.#filter(found, { kind: "and", terms: rest });
  }

  async #lookUp(
    { descriptor, ranges, occurrence }: DescriptorTerm,
    entriesMax: number,
  ): Promise<IsnSet | undefined> {
    const sets: IsnSet[] = [];
    let entriesLeft = entriesMax;
    for (const range of ranges) {
      this.#context.proceed();
      const set = await this.#file.lookUp({ descriptor, range, occurrence }, entriesLeft, this.#context.ios);
      if (!set) return undefined;
      // A union or an intersection copies it.
      this.#context.reserve?.(2 * set.byteLength);
      sets.push(set);
      entriesLeft = Math.max(entriesLeft - set.length, 0);
    }
    return sets.length === 1 ? sets[0] : union(sets);
  }

  async #filter(candidates: IsnSet, criterion: Criterion): Promise<IsnSet> {
    const found: number[] = [];
    await forEachRecord(this.#file, candidates, this.#context, (isn, record) => {
      if (record && this.matches(criterion, isn, record)) this.#gather(found, isn);
    });
    return Uint32Array.from(found);
  }

  #gather(found: number[], isn: number): void {
    this.#context.reserve?.(gatheredIsnBytes);
    found.push(isn);
  }

  async #scan(criterion: Criterion): Promise<IsnSet> {
    const view = this.#file;
    const { ios } = this.#context;
    const cursor = new ListCursor(isnOrder, { key: "", isn: 0 }, false, recordsPerRead);
    const found: number[] = [];
    for (let count = 1; ; count++) {
      const next = await view.peek(cursor, ios);
      if (!next) return Uint32Array.from(found);
      cursor.place = next;
      const record = view.recordOf(next.isn, await view.image(next.isn, ios));
      if (record && this.matches(criterion, next.isn, record)) this.#gather(found, next.isn);
      if (count % recordsPerTurn === 0) await giveWay(this.#context);
    }
  }
}

/** Whether the candidates can be found without reading the whole file. */
export function isIndexed(criterion: Criterion): boolean {
  if (criterion.kind === "and") return criterion.terms.some(isIndexed);
  if (criterion.kind === "or") return criterion.terms.every(isIndexed);
  return criterion.kind === "descriptor" || criterion.kind === "list";
}

function tooMany({ descriptor }: DescriptorTerm): never {
  const message = `a term on ${descriptor.name} matches more than ${termEntriesMax} entries; narrow it, or read with L3`;
  throw new ResponseError(Response.listNotSorted, message, { field: descriptor.name });
}
