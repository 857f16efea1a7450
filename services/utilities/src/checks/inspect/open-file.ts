import { InputError, quoteInput } from "@inverta/encoding";
import { type OpenFile, openFiles } from "@inverta/store/checks";
import { hasDescriptor, noFile } from "../choose-files.ts";
import type { Readings } from "../readings.ts";

export async function openFile(
  readings: Readings,
  { database, file: number }: { database: number; file: number },
  signal: AbortSignal,
): Promise<OpenFile & AsyncDisposable> {
  await readings.begin(database, signal);
  const snapshot = await openFiles(readings.catalog, database, [number], signal);
  const file = snapshot?.files.get(number);
  if (snapshot && file) return { ...file, [Symbol.asyncDispose]: snapshot[Symbol.asyncDispose] };
  await snapshot?.[Symbol.asyncDispose]();
  throw noFile(database, number);
}

export function requireDescriptor({ file, layout }: OpenFile, name: string): void {
  if (hasDescriptor(layout, name)) return;
  const known = layout.descriptors.map((descriptor) => descriptor.name).join(", ") || "none";
  throw new InputError(`file ${file} has no descriptor ${quoteInput(name)}; it has ${known}`);
}
