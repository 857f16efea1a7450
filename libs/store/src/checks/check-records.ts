import { type ByteString, decodePacked } from "@inverta/encoding";
import {
  type ElementaryField,
  isnMax,
  occurrencesOf,
  type RecordValues,
  referencesIn,
  valuesOf,
} from "@inverta/record";
import { descriptorCode } from "../generations.ts";
import { checkChunks, type PlacedReference } from "./check-chunks.ts";
import { type CheckedFile, descriptorName, isChosen } from "./checked-file.ts";
import { compareEntries } from "./compare-entries.ts";
import type { Finding, FindingKind } from "./finding.ts";
import { readImage } from "./image-entries.ts";
import { type IndexedRecord, indexedRecords, type ListedEntry } from "./indexed-records.ts";

/** What one stretch of ISNs held. */
export interface CheckedPage {
  records: number;
  entries: number;
  largeValues: number;
  findings: Finding[];
}

/** Decodes every record, and compares it with its index entries and its chunks. */
export async function* checkRecords(file: CheckedFile): AsyncGenerator<CheckedPage> {
  const checker = new RecordChecker(file);
  for await (const rows of indexedRecords(file)) {
    const page: CheckedPage = { records: 0, entries: 0, largeValues: 0, findings: [] };
    const references: PlacedReference[] = [];
    for (const row of rows) checker.check(row, page, references);
    page.largeValues = references.length;
    page.findings = page.findings.concat(await checkChunks(file, references));
    yield page;
  }
}

class RecordChecker {
  readonly #file: CheckedFile;
  readonly #descriptors;
  readonly #knownCodes: Set<number>;
  readonly #decimalFields: ElementaryField[];
  #previousIsn: number | undefined;

  constructor(file: CheckedFile) {
    const { descriptors, elementaryFields } = file.layout;
    this.#file = file;
    this.#descriptors = descriptors.filter(({ name }) => isChosen(file, name));
    this.#knownCodes = new Set(descriptors.map(({ name }) => descriptorCode(name)));
    this.#decimalFields = elementaryFields.filter(({ format }) => format === "P" || format === "U");
  }

  check({ isn, image, entries }: IndexedRecord, page: CheckedPage, references: PlacedReference[]): void {
    const add = (kind: FindingKind, detail: string, { code, key, occurrence }: ListedEntry): void => {
      page.findings.push({ kind, isn, descriptor: descriptorName(code), key, occurrence, detail });
    };
    const addSurplus = (kind: FindingKind, detail: string, entry: ListedEntry): void => {
      if (this.#knownCodes.has(entry.code)) add(kind, detail, entry);
      else add("unknown-descriptor", "the FDT has no such descriptor", entry);
    };
    page.entries += entries.length;
    if (image === undefined) {
      for (const entry of entries) addSurplus("orphan-entry", "no record has this ISN", entry);
      return;
    }
    page.records++;
    this.#checkIsn(isn, page.findings);
    let expected: ListedEntry[];
    try {
      expected = this.#expectedEntries(isn, image, references);
    } catch (error) {
      // What its entries should be is unknown, so they are not judged.
      page.findings.push({ kind: "damaged-image", isn, detail: (error as Error).message });
      return;
    }
    const differences = compareEntries(expected, entries);
    if (!differences) return;
    for (const entry of differences.missing) add("missing-entry", "the index lacks this value", entry);
    for (const entry of differences.extra) addSurplus("extra-entry", "the record lacks this value", entry);
  }

  #checkIsn(isn: number, findings: Finding[]): void {
    const { topIsn, parameters } = this.#file;
    const lowest = parameters.minIsn || 1;
    const highest = Math.min(parameters.maxIsn || isnMax, parameters.isnSize === 3 ? 0xff_ffff : isnMax);
    if (isn < lowest || isn > highest)
      findings.push({
        kind: "isn-out-of-bounds",
        isn,
        detail: `the file's ISNs run from ${lowest} to ${highest}`,
      });
    else if (isn > topIsn)
      findings.push({ kind: "isn-out-of-bounds", isn, detail: `the file's top ISN is ${topIsn}` });
    if (isn === this.#previousIsn)
      findings.push({ kind: "duplicate-isn", isn, detail: "another record has this ISN" });
    this.#previousIsn = isn;
  }

  #expectedEntries(isn: number, image: ByteString, references: PlacedReference[]): ListedEntry[] {
    const { layout } = this.#file;
    const { record, entries } = readImage(layout, image);
    for (const field of this.#decimalFields) checkDecimals(record, field);
    const expected: ListedEntry[] = [];
    for (const descriptor of this.#descriptors) {
      const code = descriptorCode(descriptor.name);
      for (const { key, occurrence } of entries(descriptor)) expected.push({ code, key, occurrence });
    }
    for (const field of layout.chunkedFields) {
      for (const reference of referencesIn([field], record))
        references.push({ ...reference, isn, field: field.name });
    }
    return expected;
  }
}

/** Any bytes are a text or a binary number, but not a decimal one. */
function checkDecimals(record: RecordValues, field: ElementaryField): void {
  for (const holder of field.periodicGroup ? occurrencesOf(record, field.periodicGroup) : [record]) {
    for (const value of valuesOf(holder, field)) {
      if (value && decodePacked(value) === undefined)
        throw new Error(`The record image is damaged: field ${field.name} holds no decimal number`);
    }
  }
}
