import {
  type FieldElement,
  type FormatElement,
  type IndexRange,
  Response,
  ResponseError,
} from "@inverta/call";
import type { Source } from "../descriptors/source.ts";
import { type ElementaryField, elementaryFieldsOf, type Group, type PeriodicGroup } from "../fields.ts";
import type { FileLayout } from "../file-layout.ts";
import { recordBufferBytesMax } from "../limits.ts";
import { type BufferForm, bufferForm, impliedForm } from "../values/buffer-form.ts";
import { checkApplicable, checkRange, resolveForm, resolveNumber } from "./element-rules.ts";
import {
  type Cell,
  formatError,
  isOpenRange,
  meaningSubcode,
  type Place,
  refuse,
  type Step,
} from "./plan.ts";

const blanksMax = 255;

/** Groups and series multiply the elements of a format buffer; this bounds the compiled plan. */
const cellsMax = 32_768;

export interface Plan {
  readonly steps: readonly Step[];
  /** With those of the earlier lists of a conditional format. */
  readonly cells: number;
  /** The first periodic element without an index. L9 takes that; reads and updates do not. */
  readonly unindexed: Place | undefined;
  /** The first collation descriptor or hyperdescriptor, which likewise only L9 takes. */
  readonly unreadable: Place | undefined;
}

function leastSize(range: IndexRange | undefined): number {
  return range && range.from !== "N" && range.to !== "N" ? range.to - range.from + 1 : 1;
}

function leastBytes(form: BufferForm, values: IndexRange | undefined): number {
  return (form.length || 1) * leastSize(values);
}

class Planner {
  readonly steps: Step[] = [];
  unindexed: Place | undefined;
  unreadable: Place | undefined;
  cells: number;
  readonly #layout: FileLayout;
  /** The last value named of each MU field, for the elements that take the next in turn. */
  readonly #lastValues = new Map<string, number>();
  #bytes = 0;
  #hasPosition = false;

  constructor(layout: FileLayout, cellsBefore: number) {
    this.cells = cellsBefore;
    this.#layout = layout;
  }

  add(element: FormatElement): void {
    if (element.kind === "field") this.#addNamed(element);
    else if (element.kind === "series") this.#addSeries(element, { ...element, name: element.lastName });
    else if (element.kind === "text" || (element.count >= 1 && element.count <= blanksMax))
      this.steps.push(element);
    else {
      const { offset } = element;
      const message = `In the format buffer at offset ${offset}: nX takes 1 to ${blanksMax} blanks`;
      throw new ResponseError(Response.formatBufferError, message, {
        subcode: meaningSubcode.badBlanks,
        offset,
        buffer: "F",
      });
    }
  }

  #addNamed(element: FieldElement): void {
    const field = this.#layout.field(element.name);
    const source = this.#layout.source(element.name);
    if (!field && !source) refuse(element, "the file has no such field", meaningSubcode.unknownField);
    checkApplicable(element, source);
    checkRange(element, element.index);
    checkRange(element, element.innerIndex);
    if (field && field.kind !== "field") this.#addGroup(element, field);
    else if (source && field) this.#addField(element, field, source);
    else if (source) this.#addDerived(element, source);
  }

  #addSeries(first: Place, last: Place): void {
    const [start = 0, end = 0] = [first, last].map((place) => {
      const field = this.#layout.field(place.name);
      if (!field) refuse(place, "the file has no such field", meaningSubcode.unknownField);
      if (field.kind !== "field") refuse(place, "a series cannot start or end with a group");
      return this.#layout.elementaryFields.indexOf(field);
    });
    if (start > end) refuse(first, `the series runs backwards, as ${last.name} comes first in the FDT`);
    const fields = this.#layout.elementaryFields.slice(start, end + 1);
    if (fields.some((field) => field.periodicGroup))
      refuse(first, "a series cannot include a periodic group");
    this.#addCells(first, undefined, undefined, this.#memberCells(first, fields));
  }

  #addGroup(element: FieldElement, group: Group | PeriodicGroup): void {
    const { name, offset, aspect, index } = element;
    if (aspect === "count" && group.kind === "periodic" && !index) {
      this.steps.push({
        kind: "occurrence-count",
        name,
        offset,
        group,
        ...resolveNumber(element, this.#layout.storage),
      });
      return;
    }
    if (aspect !== "value") refuse(element, "a group has no such count or indicator");
    if (element.length !== undefined || element.format) refuse(element, "a group takes no length or format");
    const periodicGroup = group.kind === "periodic" ? group : group.periodicGroup;
    if (element.innerIndex || (index && !periodicGroup)) refuse(element, "the group takes no such index");
    if (periodicGroup && !index) this.unindexed ??= element;
    this.#addCells(element, periodicGroup, index, this.#memberCells(element, elementaryFieldsOf(group)));
  }

  #memberCells(place: Place, fields: readonly ElementaryField[]): Cell[] {
    return fields.map((field) => {
      const { name } = field;
      if (field.multiple)
        refuse(
          place,
          `it includes the MU field ${name}; name the fields one by one`,
          meaningSubcode.multipleMisused,
        );
      if (field.length === 0)
        refuse(place, `it includes ${name}, of variable length; name the fields one by one`);
      const form = impliedForm(field, bufferForm(field, {}));
      return {
        name,
        offset: place.offset,
        aspect: "value",
        field,
        type: field,
        form,
        values: undefined,
        successive: false,
      };
    });
  }

  #addField(element: FieldElement, field: ElementaryField, source: Source): void {
    const { name, offset, aspect } = element;
    if (aspect === "null" && !field.nullable) refuse(element, "S needs an NC field");
    const { occurrences, values, successive } = this.#indexes(element, source);
    if (field.prefixBytes > 1 && aspect !== "count") {
      if (isOpenRange(occurrences) || isOpenRange(values))
        refuse(element, "LA and LB fields take no 1-N", meaningSubcode.longWithAll);
      if (successive && element.index)
        refuse(element, "an LA or LB value needs its index", meaningSubcode.multipleMisused);
      if (successive) this.unindexed ??= element;
    }
    if (element.segment?.start === "*") {
      if (this.#hasPosition || leastSize(occurrences) * leastSize(values) > 1)
        refuse(element, "only one segment can start at *");
      this.#hasPosition = true;
    }
    const { type, form } =
      aspect === "value"
        ? { type: field, form: resolveForm(element, field) }
        : resolveNumber(element, field.storage);
    this.#addCells(element, field.periodicGroup, occurrences, [
      { name, offset, aspect, field, type, form, values, successive },
    ]);
  }

  #addDerived(element: FieldElement, source: Source): void {
    if (source.kind === "phonetic")
      refuse(element, "a phonetic descriptor cannot be read", meaningSubcode.unreadable);
    if (source.kind === "collation" || source.kind === "hyper") this.unreadable ??= element;
    if (element.aspect !== "value") refuse(element, "a derived descriptor has no count or indicator");
    const { occurrences, values } = this.#indexes(element, source);
    const form = resolveForm(element, source.type);
    this.#spend(element, leastSize(occurrences) * leastBytes(form, values), 1);
    this.steps.push({
      kind: "derived",
      name: element.name,
      offset: element.offset,
      source,
      form,
      occurrences,
      values,
    });
  }

  /** Tells the index of the occurrence from that of the value. */
  #indexes(
    element: FieldElement,
    { periodicGroup, multipleParent }: Source,
  ): { occurrences: IndexRange | undefined; values: IndexRange | undefined; successive: boolean } {
    const { index, innerIndex, aspect } = element;
    const occurrences = periodicGroup && index;
    const values = periodicGroup ? innerIndex : index;
    if (periodicGroup && !index) this.unindexed ??= element;
    if ((innerIndex && !periodicGroup) || (values && (!multipleParent || aspect === "count"))) {
      refuse(element, "the field takes no such index", meaningSubcode.multipleMisused);
    }
    if (aspect === "count" && !multipleParent)
      refuse(element, "C needs an MU field or a periodic group", meaningSubcode.multipleMisused);
    if (!multipleParent || aspect === "count") return { occurrences, values, successive: false };

    const list = `${element.name} ${aspect} ${occurrences?.from}-${occurrences?.to}`;
    const next = (this.#lastValues.get(list) ?? 0) + 1;
    const chosen = values ?? { from: next, to: next };
    checkRange(element, chosen);
    if (chosen.to !== "N") this.#lastValues.set(list, chosen.to);
    return { occurrences, values: chosen, successive: !values };
  }

  #addCells(
    place: Place,
    group: PeriodicGroup | undefined,
    occurrences: IndexRange | undefined,
    cells: Cell[],
  ): void {
    const bytes = cells.reduce((sum, cell) => sum + leastBytes(cell.form, cell.values), 0);
    this.#spend(place, leastSize(occurrences) * bytes, cells.length);
    this.steps.push({ kind: "cells", group, occurrences, cells });
  }

  #spend(place: Place, bytes: number, cells: number): void {
    this.#bytes += bytes;
    this.cells += cells;
    if (this.cells > cellsMax) refuse(place, `a format buffer covers at most ${cellsMax} fields`);
    if (this.#bytes > recordBufferBytesMax) {
      throw formatError(
        Response.recordBufferTooShort,
        place,
        `a record buffer holds at most ${recordBufferBytesMax} bytes of one record`,
        0,
      );
    }
  }
}

export function planElements(layout: FileLayout, elements: readonly FormatElement[], cellsBefore = 0): Plan {
  const planner = new Planner(layout, cellsBefore);
  for (const element of elements) planner.add(element);
  const { steps, cells, unindexed, unreadable } = planner;
  return { steps, cells, unindexed, unreadable };
}
