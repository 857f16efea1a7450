import { expect, test } from "vitest";
import { FrameSizes } from "./frame-sizes.ts";

function frame(flag, bytes) {
  const framed = Buffer.alloc(5 + bytes, 0xff);
  framed.writeUInt8(flag);
  framed.writeUInt32BE(bytes, 1);
  return framed;
}

test.each([1, 2, 7, 1000])("sizes are found in pieces of %i bytes", (step) => {
  const body = Buffer.concat([frame(0, 300), frame(0, 0), frame(1, 70_000)]);
  const frames = new FrameSizes();
  const allButLast = body.subarray(0, -1);
  for (let at = 0; at < allButLast.length; at += step) frames.add(allButLast.subarray(at, at + step));
  expect([frames.bytes, frames.isCompressed, frames.isWhole]).toEqual([70_000, true, false]);
  frames.add(body.subarray(-1));
  expect(frames.isWhole).toBe(true);
});
