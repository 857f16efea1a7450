import { Code, ConnectError } from "@connectrpc/connect";
import type { Segment } from "@inverta/catalog";
import { readChunkFile, readSegment } from "../archive/read-segment.ts";
import type { ArchiveStorage } from "../storage/storage.ts";

/** The outcome for one part of a log. */
export interface Verdict {
  findings: string[];
  segments?: number;
  chunkFiles?: number;
  entries?: bigint;
}

/** Checks a segment with its chunk files, and that it starts just after a position. */
export async function verifySegment(
  storage: ArchiveStorage,
  segment: Segment,
  after: number,
): Promise<Verdict> {
  const { name, firstPosition } = segment;
  const findings: string[] = [];
  if (firstPosition > after + 1)
    findings.push(`no segment is listed for positions ${after + 1} to ${firstPosition - 1}`);
  if (firstPosition <= after) findings.push(`archive segment ${name} repeats positions up to ${after}`);
  const read = await readSegment(storage, segment).catch(noteIn(findings));
  const chunkFiles = read?.header.chunkFiles ?? [];
  for (const chunkFile of chunkFiles) await readChunkFile(storage, chunkFile).catch(noteIn(findings));
  return { findings, segments: 1, chunkFiles: chunkFiles.length, entries: BigInt(read?.entries.length ?? 0) };
}

/** Turns damage into a finding. A server that is out of reach says nothing about the log, and ends the run. */
export function noteIn(findings: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof ConnectError) || error.code === Code.Unavailable) throw error;
    findings.push(error.rawMessage);
  };
}
