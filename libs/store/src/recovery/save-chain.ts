import { Code, ConnectError } from "@connectrpc/connect";
import type { SavedRows, SaveHeader, Superseded } from "@inverta/api/recovery/v1/save";
import type { Save } from "@inverta/catalog";
import { decodeSave, type Frame } from "./save-format.ts";
import { eachTuple, isnOf } from "./tuples.ts";

export interface SaveSource extends Save {
  read(): AsyncIterable<Uint8Array>;
}

/** The saves that make up a save's state: itself first, and a full one last. Undefined if one is missing. */
export function chainOf<Link extends Save>(save: Link, available: readonly Link[]): Link[] | undefined {
  const { basePosition, history, position } = save;
  if (basePosition === null) return [save];
  // A save later than the base does too: what it has of the increment's changes is superseded like the rest.
  const fitting = available.filter(
    (other) =>
      other.history === history &&
      !other.partial &&
      other.position >= basePosition &&
      other.position <= position,
  );
  const full = fitting.find((other) => other.basePosition === null);
  if (full) return [save, full];
  const [earlier] = fitting
    .filter((other) => (other.basePosition ?? 0) < basePosition)
    .sort((left, right) => (left.basePosition ?? 0) - (right.basePosition ?? 0));
  const rest = earlier && chainOf(earlier, available);
  return rest && [save, ...rest];
}

/**
 * The frames of the full save that a chain amounts to, for the files wanted. Each save is read once, the latest
 * first, so only the ISNs that increments have changed are kept in memory. A file's frames may lie apart.
 */
export async function* mergedFrames(
  chain: readonly SaveSource[],
  isWanted: (file: number) => boolean = () => true,
): AsyncGenerator<Frame> {
  const superseded = new SupersededSet();
  let open: Set<number> | undefined;
  for (const save of chain) {
    if (open?.size === 0) return;
    const isLatest = open === undefined;
    const own: Superseded[] = [];
    let complete: number[] = [];
    for await (const frame of decodeSave(save.location, save.read())) {
      if (frame.case === "header") {
        const header = frame.value;
        if (header.id !== save.id)
          throw new ConnectError(`${save.location} no longer holds save ${save.id}`, Code.FailedPrecondition);
        open ??= new Set(filesOf(header.files).filter(isWanted));
        complete = filesOf(header.files.filter(({ changesOnly }) => !changesOnly));
        if (isLatest) yield { case: "header", value: asFull(header) };
      } else if (frame.case === "table") {
        if (isLatest) yield frame;
      } else if (frame.case === "superseded") {
        own.push(frame.value);
      } else if (open?.has(frame.value.file)) {
        yield superseded.takeFrom(frame);
      }
    }
    for (const part of own) superseded.add(part);
    for (const file of complete) open?.delete(file);
  }
  const [lacking] = open ?? [];
  if (lacking !== undefined)
    throw new ConnectError(
      `no save in the chain holds the whole of file ${lacking}`,
      Code.FailedPrecondition,
    );
}

function filesOf(files: SaveHeader["files"]): number[] {
  return files.map(({ definition }) => definition?.file ?? 0);
}

function asFull(header: SaveHeader): SaveHeader {
  return {
    ...header,
    basePosition: undefined,
    files: header.files.map((file) => ({ ...file, changesOnly: false })),
  };
}

type FileFrame = Extract<Frame, { case: "records" | "entries" | "chunks" }>;

class SupersededSet {
  readonly #isns = new Map<number, Set<number>>();
  readonly #objects = new Set<string>();

  add({ file, isns, objects }: Superseded): void {
    const known = this.#isns.get(file) ?? new Set();
    this.#isns.set(file, known);
    for (const isn of isns) known.add(isn);
    for (const object of objects) this.#objects.add(object);
  }

  takeFrom(frame: FileFrame): FileFrame {
    if (frame.case !== "chunks") return { case: frame.case, value: this.#remaining(frame.value) };
    const chunks = frame.value.chunks.filter(({ object }) => !this.#objects.has(object));
    return { case: "chunks", value: { ...frame.value, chunks } };
  }

  #remaining(rows: SavedRows): SavedRows {
    const isns = this.#isns.get(rows.file);
    if (!isns) return rows;
    const kept = [...eachTuple(rows.tuples)].filter((tuple) => !isns.has(isnOf(tuple)));
    return { ...rows, count: kept.length, tuples: Buffer.concat(kept) };
  }
}
