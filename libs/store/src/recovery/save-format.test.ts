import { createHash } from "node:crypto";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { decodeSave, encodeSave, type Frame, type NewFrame } from "./save-format.ts";

const frames: NewFrame[] = [
  { case: "header", value: { id: "one" } },
  { case: "table", value: { name: "first", rows: "[]" } },
  { case: "table", value: { name: "second", rows: "[]" } },
];
const pieces = await Array.fromAsync(encodeSave(Readable.from(frames)));
const save = Buffer.concat(pieces);
const read = (...parts: Uint8Array[]): Promise<Frame[]> =>
  Array.fromAsync(decodeSave("a.save", Readable.from(parts)));

test("a save reads the same however its bytes are cut", async () => {
  expect(await read(...[...save].map((byte) => Buffer.of(byte)))).toMatchObject(frames);
});

test("every truncation and every changed byte is found", async () => {
  for (let at = 0; at < save.length; at++) {
    await expect(read(save.subarray(0, at))).rejects.toThrow(/a\.save is (damaged|not a save)/);
    await expect(read(save.with(at, (save[at] as number) ^ 1))).rejects.toThrow(
      /a\.save is (damaged|not a save)/,
    );
  }
});

test("frames that are lost, exchanged or added are found", async () => {
  for (const order of [
    [0, 2, 3],
    [0, 2, 1, 3],
    [0, 1, 2],
    [0, 1, 2, 3, 3],
  ]) {
    await expect(read(...order.map((at) => pieces[at] as Buffer))).rejects.toThrow("is damaged");
  }
});

test("a newer format is refused as such", async () => {
  const first = Buffer.from((pieces[0] as Buffer).subarray(0, -32));
  first.writeUInt32BE(2, 8);
  await expect(read(first, createHash("sha256").update(first).digest())).rejects.toThrow(
    "a.save has format 2 written by a newer Inverta",
  );
});
