import { firstPositionIn, folderOf, segmentName } from "@inverta/store/recovery";
import { checkPairing } from "../archive/pairing.ts";
import type { Archive } from "../archive/seal.ts";
import type { LogSource } from "../read/log-source.ts";
import { entriesBetween } from "../read/readable-log.ts";
import { noteIn, type Verdict, verifySegment } from "./verify-segment.ts";

/** Checks the catalog's segments, then the active log, then what else the archive holds. Archiving and retention go on meanwhile. */
export async function* verifyLog(source: LogSource, archive: Archive): AsyncGenerator<Verdict> {
  const { catalog, storage } = archive;
  const findings: string[] = [];
  await checkPairing(catalog, storage).catch(noteIn(findings));
  yield { findings };

  const end = await source.endPosition();
  let position = 0;
  while (position < end) {
    const [segment] = await catalog.segments.after(source.id, position, 1);
    if (!segment) break;
    const verdict = await verifySegment(storage, segment, Math.max(position, await source.droppedPosition()));
    position = segment.lastPosition;
    if (verdict.findings.length === 0 || (await source.droppedPosition()) < position) yield verdict;
  }
  yield await verifyRest(source, Math.max(position, await source.droppedPosition()), end);
  yield* unlistedSegments(source, archive);
}

async function verifyRest(source: LogSource, after: number, end: number): Promise<Verdict> {
  const verdict = { findings: [], entries: 0n };
  try {
    for await (const { length } of entriesBetween(source, after, end)) verdict.entries += BigInt(length);
  } catch (error) {
    noteIn(verdict.findings)(error);
  }
  return verdict;
}

async function* unlistedSegments(source: LogSource, { catalog, storage }: Archive): AsyncGenerator<Verdict> {
  const { id } = source;
  for await (const name of storage.list(folderOf(id))) {
    const first = firstPositionIn(name);
    if (first === undefined || name !== segmentName(id, first)) continue;
    // The next one may be stored and not yet recorded, and a dropped one not yet swept.
    if (first === (await source.archivedPosition()) + 1) continue;
    const [listed] = await catalog.segments.after(id, first - 1, 1);
    if (listed?.name === name || first <= (await source.droppedPosition())) continue;
    yield {
      findings: [`archive segment ${name} lies in ${storage.location}, but the catalog does not list it`],
    };
  }
}
