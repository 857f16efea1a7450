import { open, rename } from "node:fs/promises";
import { join } from "node:path";
import { create, fromJsonString, toJsonString } from "@bufbuild/protobuf";
import { CopyManifestSchema } from "@inverta/api/plog/v1/plog";
import type { LogId, Segment } from "@inverta/catalog";
import { decodeTextFile } from "@inverta/encoding";
import { segmentName } from "@inverta/store/recovery";
import { segmentFromMessage, segmentToMessage } from "../archive/segment-message.ts";
import type { FolderStorage } from "../storage/folder-storage.ts";

export const MANIFEST_NAME = "manifest.json";

/** Stands in for the catalog. Without it, nobody could tell that a copy's first or last segment is lost. */
export interface Manifest {
  readonly id: LogId;
  /** In order, and at least one. */
  readonly segments: Segment[];
}

export async function readManifest(storage: FolderStorage): Promise<Manifest | undefined> {
  const bytes = await storage.read(MANIFEST_NAME);
  if (!bytes) return undefined;
  try {
    const text = decodeTextFile(bytes);
    const { database, history, segments } = fromJsonString(CopyManifestSchema, text, {
      ignoreUnknownFields: true,
    });
    const id = { database, history };
    if (!/^[\da-f-]{36}$/.test(history)) throw new Error("it names no history");
    if (segments.length === 0) throw new Error("it lists no segments");
    const misnamed = segments.find(
      ({ name, firstPosition }) => name !== segmentName(id, Number(firstPosition)),
    );
    if (misnamed) throw new Error(`the segment from position ${misnamed.firstPosition} has a wrong name`);
    return { id, segments: segments.map((segment) => segmentFromMessage(id, segment)) };
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new Error(`${join(storage.location, MANIFEST_NAME)} is damaged: ${reason}`, { cause });
  }
}

/** Replaces the manifest durably, in one step. */
export async function writeManifest({ location }: FolderStorage, { id, segments }: Manifest): Promise<void> {
  const manifest = create(CopyManifestSchema, { ...id, segments: segments.map(segmentToMessage) });
  const path = join(location, MANIFEST_NAME);
  await using file = await open(`${path}.partial`, "w", 0o600);
  await file.writeFile(`${toJsonString(CopyManifestSchema, manifest, { prettySpaces: 2 })}\n`);
  await file.sync();
  await rename(`${path}.partial`, path);
  await using folder = await open(location, "r");
  await folder.sync();
}
