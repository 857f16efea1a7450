import type { Catalog, LogId, RetentionPolicy, Segment } from "@inverta/catalog";
import { readLogPositions } from "@inverta/store";

/** One drop takes this many segments at most. */
const SEGMENTS_MAX = 1000;

/** How far a policy would cut the log if no reader needed it. */
export interface Expiry {
  /** The last position beyond a limit or a cap; 0 if there is none. */
  readonly throughPosition: number;
  /** The last position beyond a cap. */
  readonly capPosition: number;
  /** When the passing of time changes this, in milliseconds since 1970. */
  readonly changesAtMs: number;
}

export async function expiryOf(catalog: Catalog, id: LogId, policy: RetentionPolicy): Promise<Expiry> {
  const segments = Object.values(policy).some((limit) => limit !== null) ? await droppable(catalog, id) : [];
  const sized = segments.length > 0 && (policy.keepBytes ?? policy.capBytes) !== null;
  const bytes = sized ? (await catalog.segments.size(id)).bytes : 0;
  const keep = beyond(segments, bytes, policy.keepSeconds, policy.keepBytes);
  const cap = beyond(segments, bytes, policy.capSeconds, policy.capBytes);
  return {
    throughPosition: Math.max(keep.position, cap.position),
    capPosition: cap.position,
    changesAtMs: Math.min(keep.changesAtMs, cap.changesAtMs),
  };
}

/**
 * The newest segment stays, since it shows where archiving goes on and which archive is ours. So does one whose
 * entries are not yet flushed.
 */
async function droppable(catalog: Catalog, id: LogId): Promise<Segment[]> {
  const trimmed = (await readLogPositions(catalog.sql, id))?.trimmed ?? 0;
  const segments = await catalog.segments.after(id, 0, SEGMENTS_MAX + 1);
  return segments.slice(0, -1).filter(({ lastPosition }) => lastPosition <= trimmed);
}

function beyond(
  segments: Segment[],
  archiveBytes: number,
  secondsMax: number | null,
  bytesMax: number | null,
): { position: number; changesAtMs: number } {
  let position = 0;
  let bytes = archiveBytes;
  for (const { lastPosition, lastTime, storedBytes, chunkBytes } of segments) {
    const expiresAtMs = lastTime.getTime() + (secondsMax ?? Number.POSITIVE_INFINITY) * 1000;
    if (expiresAtMs > Date.now() && bytes <= (bytesMax ?? bytes))
      return { position, changesAtMs: expiresAtMs };
    position = lastPosition;
    bytes -= storedBytes + chunkBytes;
  }
  return { position, changesAtMs: Number.POSITIVE_INFINITY };
}
