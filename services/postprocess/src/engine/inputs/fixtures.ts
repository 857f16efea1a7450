// Records laid out from the manual's offsets, with none of our writers, and a way to read them.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseFdt } from "@inverta/fdt";
import { imageFdtVersion, type JsonRecord, recordToJson } from "@inverta/record";
import { type FileEvent, isFileEvent, type NumberedChange, type Source } from "../source.ts";
import { openInputs } from "./open-inputs.ts";
import type { InputDefinition, InputOptions } from "./options.ts";

/** Blanks may group the digits. */
export function x(hex: string): Buffer {
  return Buffer.from(hex.replaceAll(" ", ""), "hex");
}

function withWord(record: Buffer): Buffer {
  record.writeUInt16BE(record.length);
  return record;
}

export function worded(content: Buffer): Buffer {
  return withWord(Buffer.concat([Buffer.alloc(4), content]));
}

export function unworded(record: Buffer): Buffer {
  return record.subarray(4);
}

/** By USER1, at 2000-01-01 00:00:00.754, in database 12. */
export function cdco(
  change: number,
  isn: number,
  data: string,
  { file = 11, flags = 0, clock = 0xb3611840 } = {},
): Buffer {
  const record = withWord(Buffer.concat([Buffer.alloc(68), x(data)]));
  x("C3C4C3D6 000C").copy(record, 4);
  record.writeUInt16BE(file, 10);
  record.writeUInt32BE(isn, 12);
  record.writeUInt32BE(record.length - 68, 16);
  x("E4E2C5D9F1404040").copy(record, 40);
  record.set([change, flags], 48);
  record.writeUInt32BE(clock, 52);
  return record;
}

const imageTypes = { BI: "C2C9", AI: "C1C9", C5: "C3F5" };

/** The user is USER and a digit. */
export function adasel(
  image: keyof typeof imageTypes,
  isn: number,
  data: string,
  { format = "adasel-extended", file = 11, user = 1, transaction = 1, backout = false } = {},
): Buffer {
  const inner = format === "adasel" ? 8 : format === "adasel-loginfo" ? 32 : 64;
  const record = withWord(Buffer.concat([Buffer.alloc(inner + 6), x(data)]));
  x(imageTypes[image]).copy(record, 4);
  record.writeUInt16BE(file, 6);
  if (inner > 8) x(`E4E2C5D9F${user}404040`).copy(record, 8);
  if (inner === 32) x("E3F0F0F1 00000007 00000009 B3611840").copy(record, 16);
  if (inner === 64) {
    x(`E3C5D9D4F0F0F0F1 00000007 00000009 B3611840 ${backout ? "C2" : "40"}`).copy(record, 16);
    record.writeUInt32BE(transaction, 38);
  }
  record.writeUInt16BE(record.length - inner, inner);
  record.writeUInt32BE(isn, inner + 2);
  return record;
}

/** Blanks separate the fields. */
export function definitionOf(fields: string, more: Partial<InputDefinition> = {}): InputDefinition {
  return { file: 11, fdt: parseFdt(fields.replaceAll(" ", "\n")), name: "test.fdt", ...more };
}

export interface ReadChange extends Omit<NumberedChange, "before" | "after"> {
  readonly before: JsonRecord | undefined;
  readonly after: JsonRecord | undefined;
}

export interface Reading {
  readonly source: Source;
  /** By file and ISN. */
  readonly changes: ReadChange[];
  readonly events: FileEvent[];
}

/** Saves the inputs as in1, in2 and so on, and reads them as a run does. */
export async function readInputs(
  folder: string,
  inputs: readonly (readonly Buffer[])[],
  options: Omit<InputOptions, "paths" | "database"> & { database?: number },
): Promise<Reading> {
  const paths = inputs.map((records, at) => {
    const path = join(folder, `in${at + 1}`);
    writeFileSync(path, Buffer.concat(records));
    return path;
  });
  const source = await openInputs({ paths, database: 0, ...options });
  const numbered: NumberedChange[] = [];
  const events: FileEvent[] = [];
  for await (const items of source.changes) {
    for (const item of items) {
      if (isFileEvent(item)) events.push(item);
      else numbered.push({ ...item, anchor: item.file, sequence: numbered.length + 1 });
    }
  }
  async function* sorted(): AsyncGenerator<NumberedChange[]> {
    for (const change of numbered.sort((left, right) => left.file - right.file || left.isn - right.isn))
      yield [change];
  }
  const jsonOf = (file: number, image: string): JsonRecord | undefined => {
    const layout = image ? source.files.get(file)?.layouts.get(imageFdtVersion(image)) : undefined;
    return layout && recordToJson(layout, layout.decompress(image));
  };
  const changes: ReadChange[] = [];
  for await (const batch of source.rejoin?.(sorted()) ?? []) {
    changes.push(
      ...batch.map((each) => ({
        ...each,
        before: jsonOf(each.file, each.before),
        after: jsonOf(each.file, each.after),
      })),
    );
  }
  await source.finish?.();
  return { source, changes, events };
}
