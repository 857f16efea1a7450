// Segments and saves. Their checksums stop nearly every change, so some targets seal the input after it is changed.
import { createHash } from "node:crypto";
import { Readable } from "node:stream";
import { zstdCompressSync } from "node:zlib";
import { create, toBinary } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { LogEntrySchema } from "@inverta/api/plog/v1/log_entry";
import { SegmentHeaderSchema } from "@inverta/api/plog/v1/segment";
import { SaveFrameSchema } from "@inverta/api/recovery/v1/save";
import { decodeLogBlock, encodeLogBlock } from "@inverta/store";
import { decodeSave, decodeSegment, encodeSave, encodeSegment, type NewFrame } from "@inverta/store/recovery";
import { eachTuple, imageOf, isnOf } from "../../../libs/store/src/recovery/tuples.ts";
import type { Target, Targets } from "../target.ts";

const refusals = [Code.DataLoss, Code.FailedPrecondition, Code.InvalidArgument];

function of(read: Target["read"], ...samples: Target["samples"]): Target {
  return {
    samples,
    read,
    isRefusal: (error) => error instanceof ConnectError && refusals.includes(error.code),
  };
}

function sha256(bytes: Buffer): Buffer {
  return createHash("sha256").update(bytes).digest();
}

const changes = [{ file: 1, after: Buffer.from("an image") }];
const { block } = encodeLogBlock(
  [1n, 2n].map((position) =>
    create(LogEntrySchema, { position, content: { case: "transaction", value: { userId: "U1", changes } } }),
  ),
);
const header = create(SegmentHeaderSchema, { blockBytes: BigInt(block.length) });
const segment = await encodeSegment({ header, block: Buffer.from(block) });
const readSegment = async (bytes: Buffer): Promise<unknown> =>
  decodeLogBlock((await decodeSegment("it", bytes)).block);

const frames: NewFrame[] = [
  { case: "header", value: { id: "one", position: 7n } },
  { case: "table", value: { name: "files", rows: "[]" } },
];
const save = Buffer.concat(await Array.fromAsync(encodeSave(Readable.from(frames))));
const readSave = (bytes: Buffer): Promise<unknown> =>
  Array.fromAsync(decodeSave("it", Readable.from([bytes])));
const [headerFrame, tableFrame, endFrame] = [...frames, { case: "end", value: {} } as const].map((content) =>
  toBinary(SaveFrameSchema, create(SaveFrameSchema, { content })),
) as [Uint8Array, Uint8Array, Uint8Array];

function sealedSave(...contents: Uint8Array[]): Buffer {
  const parts: Buffer[] = [save.subarray(0, 12)];
  for (const content of contents) {
    const packed = zstdCompressSync(content);
    const frame = Buffer.concat([Buffer.alloc(4), packed]);
    frame.writeUInt32BE(packed.length);
    parts.push(frame, sha256(Buffer.concat([parts.at(-1) as Buffer, frame])));
  }
  return Buffer.concat(parts);
}

const tuple = Buffer.from("0002 00000008 0000000000000007 00000003 414243".replaceAll(" ", ""), "hex");

export const copyTargets: Targets = {
  segment: of((input) => readSegment(Buffer.concat([input, sha256(input)])), segment.subarray(0, -32)),
  "segment's log block": of(decodeLogBlock, block),
  save: of(readSave, save),
  "save's frame": of((input) => readSave(sealedSave(headerFrame, input, endFrame)), tableFrame),
  "save's rows": of(
    (input) => Array.from(eachTuple(input), (row) => [isnOf(row), imageOf(row)]),
    Buffer.concat([tuple, tuple]),
  ),
};
