import type { MessageInitShape } from "@bufbuild/protobuf";
import type { CopySegmentsResponseSchema } from "@inverta/api/plog/v1/plog";
import { readChunkFile, readSegment } from "../archive/read-segment.ts";
import { segmentToMessage } from "../archive/segment-message.ts";
import type { LogSource } from "../read/log-source.ts";
import type { LogRange } from "../read/range.ts";
import type { ArchiveStorage } from "../storage/storage.ts";

type Piece = MessageInitShape<typeof CopySegmentsResponseSchema>;

const PIECE_BYTES = 1024 * 1024;

/** The files of the segments that hold a range, all of which must be archived. */
export async function* copySegments(
  source: LogSource,
  storage: ArchiveStorage,
  { after, until }: LogRange,
): AsyncGenerator<Piece> {
  const { history } = source.id;
  for (let position = after; position < until; ) {
    const segment = await source.segmentAfter(position);
    const { bytes, header } = await readSegment(storage, segment).catch(source.explainLoss(position));
    for (const name of header.chunkFiles) {
      yield* piecesOf(await readChunkFile(storage, name).catch(source.explainLoss(position)), {
        history,
        name,
      });
    }
    yield* piecesOf(bytes, { history, name: segment.name }, segmentToMessage(segment));
    position = segment.lastPosition;
  }
}

function* piecesOf(
  bytes: Buffer,
  file: { history: string; name: string },
  segment?: Piece["segment"],
): Generator<Piece> {
  for (let offset = 0; offset < bytes.length; offset += PIECE_BYTES) {
    const data = bytes.subarray(offset, offset + PIECE_BYTES);
    const endsFile = offset + data.length === bytes.length;
    yield { ...file, data, endsFile, segment: endsFile ? segment : undefined };
  }
}
