import { Code, ConnectError } from "@connectrpc/connect";
import type { Plog } from "../plog.ts";

/** A place that has segments of one database number, under their archive names. */
export interface SegmentStore {
  /** Of the segments, without their chunk files. */
  names(): Promise<readonly string[]>;
  /** Throws DATA_LOSS for a file that is not there. */
  read(name: string): Promise<Buffer>;
}

export function archiveStore(plog: Plog, database: number, signal: AbortSignal): SegmentStore {
  return {
    async names() {
      const pages = await Array.fromAsync(plog.archive.listArchive({ database }, { signal })).catch(explain);
      return pages.flatMap(({ names }) => names);
    },
    async read(name) {
      const pieces = await Array.fromAsync(plog.archive.readArchiveFile({ name }, { signal })).catch(explain);
      return Buffer.concat(pieces.map(({ data }) => data));
    },
  };
}

export function isDataLoss(error: unknown): error is ConnectError {
  return error instanceof ConnectError && error.code === Code.DataLoss;
}

function explain(error: unknown): never {
  const { code, rawMessage } = ConnectError.from(error);
  if (code === Code.NotFound) throw new ConnectError(rawMessage, Code.DataLoss);
  throw new ConnectError(`the archive cannot be read: ${rawMessage}`, code);
}
