import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import type { SaveHeader } from "@inverta/api/recovery/v1/save";
import type { SaveInfo } from "@inverta/api/utilities/v1/recovery";
import type { SaveSource } from "@inverta/store/recovery";
import { isoTime } from "../../output.ts";
import { OutputFiles } from "../../output-files.ts";

/** A save on this machine. */
export interface SaveFile extends SaveSource {
  header: SaveHeader;
  info: Omit<SaveInfo, "$typeName">;
}

const pieceBytes = 1024 * 1024;

/** Reads its header alone. */
export async function openSave(path: string): Promise<SaveFile> {
  const { catalogueEntry, readSaveHeader } = await import("@inverta/store/recovery");
  const location = resolve(path);
  const status = await stat(path);
  if (!status.isFile())
    throw new Error(
      `${path} is ${status.isDirectory() ? "a folder" : "a pipe or a device"}, not a save file`,
    );
  const read = (): AsyncIterable<Uint8Array> => createReadStream(location, { highWaterMark: pieceBytes });
  const header = await readSaveHeader(path, read());
  const entry = catalogueEntry(header, { bytes: status.size, inFolder: false, location });
  const { position, basePosition, time } = header;
  return {
    ...entry,
    read,
    header,
    info: { ...entry, position, basePosition, time, bytes: BigInt(status.size) },
  };
}

/** The path gets the whole save or stays as it was. A save holds record contents, so only its owner may read it. */
export async function writeSave(path: string, bytes: AsyncIterable<Uint8Array>): Promise<SaveFile> {
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) throw new Error(`${path} is not a file, and a save must be one`);
  const output = new OutputFiles(dirname(resolve(path)));
  const mask = process.umask(0o077);
  try {
    for await (const piece of bytes) await output.append(basename(path), piece);
    await output.publish();
  } finally {
    process.umask(mask);
    await output.close();
  }
  return openSave(path);
}

export function kindOf({ basePosition, partial }: Pick<SaveInfo, "basePosition" | "partial">): string {
  return basePosition !== undefined ? "incremental" : partial ? "files" : "full";
}

export function saveJson(save: SaveFile["info"]): object {
  const { id, database, history, position, basePosition, files, time, bytes, inFolder, location } = save;
  return {
    ...{ id, db: database, kind: kindOf(save), history, position: String(position) },
    ...{
      basePosition: basePosition?.toString() ?? null,
      files,
      time: isoTime(time),
      bytes: Number(bytes),
      inFolder,
      location,
    },
  };
}
