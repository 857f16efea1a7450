import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { create } from "@bufbuild/protobuf";
import { ExtractPartSchema } from "@inverta/api/cdc/v1/extract_file";
import { InputError } from "@inverta/encoding";
import { expect, test } from "vitest";
import { ExtractFileWriter, readExtractFile } from "./extract-file.ts";

const parts = [
  { case: "header", value: { database: 1, files: [11] } },
  { case: "batch", value: { records: [{ file: 11, isn: 1n }] } },
  { case: "batch", value: { records: [{ file: 11, isn: 2n }] } },
  { case: "trailer", value: { records: 2n } },
].map((content) => create(ExtractPartSchema, { content }));
const writer = new ExtractFileWriter();
const frames = parts.map((part) => writer.encode(part));
const file = Buffer.concat(frames);
const read = (...chunks) => Array.fromAsync(readExtractFile(Readable.from(chunks)));

test("an extract file reads back, however it comes in pieces", async () => {
  expect(await read(file)).toEqual(parts);
  expect(await read(...[...file].map((byte) => Buffer.from([byte])))).toEqual(parts);
});

test("every cut and every changed byte is found", async () => {
  for (let at = 1; at < file.length; at++) {
    await expect(read(file.subarray(0, at))).rejects.toThrow(`cut short: it ends at byte ${at}`);
    await expect(read(file.with(at, file[at] ^ 0x10))).rejects.toThrow(InputError);
  }
});

test.each([
  ["the file is empty", Buffer.alloc(0)],
  ["the part at byte 36 fails its checksum", Buffer.concat([frames[0], frames[2], frames[1], frames[3]])],
  ["is its last, but more bytes follow", Buffer.concat([file, file])],
  ["has format 2", file.with(20, 2)],
  ["transfer in text mode", Buffer.from(file.toString("latin1").replaceAll("\r\n", "\n"), "latin1")],
  ["gzip", gzipSync(file)],
  ["the output of phase 2", Buffer.from("00540000c3c4c3d6000c", "hex")],
  ["not an extract", Buffer.from("SELECT ALL 11 DISPLAY ALL END")],
])("a wrong file is named: %s", async (message, bytes) => {
  await expect(read(bytes)).rejects.toThrow(message);
});
