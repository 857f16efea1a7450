import type { FieldValue } from "@inverta/record";
import { referenceOf } from "@inverta/record";
import type { OutputField, OutputLayout, OutputNode } from "../layout/model.ts";
import { inRecord } from "../layout/values.ts";
import type { OccurrenceException, Row } from "./contract.ts";

/** Knows the row that is being written, so that what does not fit can be reported with its place. */
export class RowWatch {
  readonly #layout: OutputLayout;
  readonly #onException: (exception: OccurrenceException) => void;
  readonly #referenced = new Set<OutputField>();
  #isn = 0;
  /** Of the periodic group that is being written, from 1. */
  occurrence = 0;

  constructor(layout: OutputLayout, onException: (exception: OccurrenceException) => void) {
    this.#layout = layout;
    this.#onException = onException;
  }

  /** Compiles a writer for each FDT version when it is first met. */
  rows<Result>(compile: (row: Row) => (row: Row) => Result): (row: Row) => Result {
    const writers = new Map<number, (row: Row) => Result>();
    return (row) => {
      this.#isn = row.isn;
      try {
        let write = writers.get(row.layout.version);
        if (!write) {
          write = compile(row);
          writers.set(row.layout.version, write);
        }
        return write(row);
      } catch (error) {
        throw inRecord(error, this.#layout.file, row.isn);
      }
    };
  }

  /** How many of the values or occurrences found are written. */
  kept(node: OutputNode, found: number): number {
    if (found <= node.limit) return found;
    const inGroup = node.kind === "field" && node.definition.periodicGroup;
    const field = inGroup ? `${node.name}(${this.occurrence})` : node.name;
    this.#onException({ file: this.#layout.file, isn: this.#isn, field, found, kept: node.limit });
    return node.limit;
  }

  /** Warns once for a field whose cells hold references, which a loader would take for the text itself. */
  noticing<Cell>(field: OutputField, write: (value: FieldValue) => Cell): (value: FieldValue) => Cell {
    if (!field.definition.chunked) return write;
    return (value) => {
      if (referenceOf(value) && !this.#referenced.has(field)) {
        this.#referenced.add(field);
        this.#layout.warnings.push(
          `${field.name} has long values that are written as references, first in ISN ${this.#isn}`,
        );
      }
      return write(value);
    };
  }
}
