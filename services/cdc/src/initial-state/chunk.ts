import type { Catalog, InitialState, Subscription } from "@inverta/catalog";
import { fromByteString } from "@inverta/encoding";
import { type Definitions, openSnapshot, type StoredRecord } from "@inverta/store";
import { selectFile } from "../filters/file-selection.ts";

const CHUNK_BYTES = 1024 * 1024;
/** A record can have 256 KiB, so this bounds what a query brings. */
const PAGE_RECORDS = 64;

export interface ChunkRecords {
  file: number;
  fdtVersion: number;
  /** Each ISN with its image, in base 64. */
  records: [isn: number, image: string][];
}

/** The next records of an initial state, as they were at one log position. */
export interface Chunk {
  position: number;
  /** Undefined if the file has been deleted. */
  records: ChunkRecords | undefined;
  /** With this chunk. */
  progress: InitialState;
  isLast: boolean;
}

/** Each chunk has a short snapshot of its own, so that a slow stream keeps no PostgreSQL transaction open. */
export async function readChunk(
  { catalog, definitions, recordsMax }: { catalog: Catalog; definitions: Definitions; recordsMax: number },
  subscription: Subscription,
  state: InitialState,
  signal: AbortSignal,
): Promise<Chunk> {
  const { file } = state;
  const { position, found } = await scan(catalog, subscription.database, state, recordsMax, signal);
  if (!found) return { position, records: undefined, progress: state, isLast: true };
  const { fdtVersion, topIsn, scanned, isLast } = found;
  const { definition, filter } = await selectFile(subscription, definitions, file, fdtVersion);
  const { layout } = definition;
  const records = scanned
    .filter(({ isn, image }) => {
      if (!filter) return true;
      const after = layout.decompress(image);
      return filter({ layout, isn, before: undefined, after }, after);
    })
    .map(({ isn, image }): [number, string] => [isn, fromByteString(image).toString("base64")]);
  const nextIsn = (scanned.at(-1)?.isn ?? 0) + 1;
  const progress = { ...state, topIsn, nextIsn, records: state.records + records.length };
  return { position, records: { file, fdtVersion, records }, progress, isLast };
}

interface Scan {
  position: number;
  found?: { fdtVersion: number; topIsn: number; scanned: StoredRecord[]; isLast: boolean };
}

async function scan(
  catalog: Catalog,
  database: number,
  state: InitialState,
  recordsMax: number,
  signal: AbortSignal,
): Promise<Scan> {
  const snapshot = await openSnapshot(catalog, database, [state.file], signal);
  if (!snapshot) throw new Error(`there is no database ${database}`);
  try {
    const { position } = snapshot;
    const contents = snapshot.files.get(state.file);
    if (!contents) return { position };
    const topIsn = state.topIsn ?? contents.topIsn;
    const lastIsn = Math.min(state.toIsn, topIsn);
    const scanned: StoredRecord[] = [];
    const result = (isLast: boolean): Scan => ({
      position,
      found: { fdtVersion: contents.fdtVersion, topIsn, scanned, isLast },
    });
    let bytes = 0;
    for await (const page of contents.records({ afterIsn: state.nextIsn - 1, pageRecords: PAGE_RECORDS })) {
      for (const record of page) {
        if (record.isn > lastIsn) return result(true);
        if (scanned.length === recordsMax || bytes >= CHUNK_BYTES) return result(false);
        scanned.push(record);
        bytes += record.image.length;
      }
    }
    return result(true);
  } finally {
    await snapshot.close();
  }
}
