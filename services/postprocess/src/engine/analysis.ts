import { create } from "@bufbuild/protobuf";
import { LayoutOptionsSchema } from "@inverta/api/postprocess/v1/layout";
import {
  type FieldAnalysis,
  type FileAnalysis,
  FileAnalysisSchema,
} from "@inverta/api/postprocess/v1/postprocess";
import type { Profile } from "@inverta/api/postprocess/v1/profile";
import { type FileLayout, occurrencesOf, type RecordValues, valuesOf } from "@inverta/record";
import { overlay } from "./profile/overlay.ts";
import type { Plan } from "./profile/plan.ts";
import { layoutFinder, sourceFileOf } from "./rows.ts";
import { isFileEvent, type Source } from "./source.ts";

interface Repeating {
  readonly name: string;
  readonly kind: "MU" | "PE" | "MU in PE";
  countIn(record: RecordValues): number;
}

/** Counts over every image, so that its limits hold in any mode. It needs no sort. */
export async function analyze(source: Source, plan: Plan, signal?: AbortSignal): Promise<FileAnalysis[]> {
  const tallies = new Map([...plan.layouts.keys()].map((file) => [file, new Tally(source, file)]));
  for await (const items of source.changes) {
    signal?.throwIfAborted();
    for (const item of items) {
      const tally = tallies.get(plan.components.get(item.file)?.anchor ?? 0);
      if (!tally || isFileEvent(item)) continue;
      if (item.before) tally.add(item.file, item.before);
      if (item.after) tally.add(item.file, item.after);
    }
  }
  await source.finish?.();
  return [...tallies.values()].map((tally) => tally.result());
}

/** The least limit, from 1, that keeps this percentage of the images whole, and how many images it cuts. */
export function proposeLimit(
  { imagesByCount }: FieldAnalysis,
  coverage: number,
): { limit: number; cut: number } {
  // An object lists its integer keys in ascending order.
  const counts = Object.entries(imagesByCount).map(
    ([count, images]) => [Number(count), Number(images)] as const,
  );
  const total = counts.reduce((sum, [, images]) => sum + images, 0);
  let cut = 0;
  for (const [count, images] of counts.toReversed()) {
    if (count <= 1) break;
    if ((total - cut - images) * 100 < coverage * total) return { limit: count, cut };
    cut += images;
  }
  return { limit: 1, cut };
}

/** The profile, with the proposed limit for each repeating field. */
export function withLimits(profile: Profile, analysis: readonly FileAnalysis[], coverage: number): Profile {
  const files = profile.files.map((each) => {
    const fields = analysis.find(({ file }) => file === each.file)?.fields ?? [];
    const stated = each.layout?.fieldOptions ?? {};
    const limits = fields.map((field) => [
      Object.hasOwn(stated, field.longName) ? field.longName : field.name,
      { occurrences: proposeLimit(field, coverage).limit },
    ]);
    const proposed = create(LayoutOptionsSchema, { fieldOptions: Object.fromEntries(limits) });
    return { ...each, layout: overlay(LayoutOptionsSchema, each.layout, proposed) };
  });
  return { ...profile, files };
}

class Tally {
  readonly #source: Source;
  readonly #file: number;
  readonly #layoutsOf: ReturnType<typeof layoutFinder>;
  readonly #fields = new Map<FileLayout, Repeating[]>();
  /** By field, then by count. */
  readonly #counts = new Map<string, Map<number, number>>();
  #images = 0;

  constructor(source: Source, file: number) {
    this.#source = source;
    this.#file = file;
    this.#layoutsOf = layoutFinder(source, file);
  }

  add(component: number, image: string): void {
    const { own, shared } = this.#layoutsOf(component, image);
    const record = own.decompress(image);
    this.#images++;
    for (const { name, countIn } of this.#fieldsOf(shared)) {
      const counts = this.#counts.get(name) ?? new Map<number, number>();
      const count = countIn(record);
      this.#counts.set(name, counts.set(count, (counts.get(count) ?? 0) + 1));
    }
  }

  result(): FileAnalysis {
    const { layouts, namings } = sourceFileOf(this.#source, this.#file);
    const fields = [...layouts.values()]
      .sort((left, right) => left.version - right.version)
      .flatMap((layout) =>
        this.#fieldsOf(layout).map(({ name, kind }) => {
          const key = namings?.get(layout.version)?.nameOf(name).key ?? name;
          const counts = [...(this.#counts.get(name) ?? [])].map(([count, images]) => [
            count,
            BigInt(images),
          ]);
          const field = {
            name,
            kind,
            longName: key === name ? "" : key,
            imagesByCount: Object.fromEntries(counts),
          };
          return [name, field] as const;
        }),
      );
    const [file, images] = [this.#file, BigInt(this.#images)];
    return create(FileAnalysisSchema, { file, images, fields: [...new Map(fields).values()] });
  }

  #fieldsOf(layout: FileLayout): Repeating[] {
    const fields = this.#fields.get(layout) ?? repeatingFields(layout);
    this.#fields.set(layout, fields);
    return fields;
  }
}

function repeatingFields(layout: FileLayout): Repeating[] {
  return layout.fdt.fields.flatMap(({ name }): Repeating[] => {
    const field = layout.field(name);
    if (field?.kind === "periodic") {
      return [{ name, kind: "PE", countIn: (record) => occurrencesOf(record, field).length }];
    }
    if (field?.kind !== "field" || !field.multiple) return [];
    const group = field.periodicGroup;
    if (!group) return [{ name, kind: "MU", countIn: (record) => valuesOf(record, field).length }];
    const countIn = (record: RecordValues): number =>
      occurrencesOf(record, group).reduce((most, each) => Math.max(most, valuesOf(each, field).length), 0);
    return [{ name, kind: "MU in PE", countIn }];
  });
}
