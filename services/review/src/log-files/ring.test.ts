import { open, readdir, stat, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { temporaryFolder } from "@inverta/test/support";
import { expect, test } from "vitest";
import { fileHeader, frameBlock, readBlocks } from "./log-format.ts";
import { Ring } from "./ring.ts";

const block = (text) => frameBlock(Buffer.from(text));

function ringIn(folder, more = {}) {
  const closed = [];
  const options = {
    folder,
    stem: "log",
    extension: "clog",
    header: fileHeader(),
    filesMax: 2,
    fileBytesMax: 50,
  };
  const ring = new Ring({
    ...options,
    onClosed: (path) => closed.push(basename(path)),
    onProblem() {},
    ...more,
  });
  return { ring, closed };
}

async function read(path) {
  const warnings = [];
  const blocks = await Array.fromAsync(
    readBlocks(path, (text) => warnings.push(text)),
    String,
  );
  return { blocks, warnings };
}

async function readBytes(bytes) {
  const path = join(scratch, "some.clog");
  await writeFile(path, bytes);
  return read(path);
}

/** Opens files whose writes go through `write`. */
const openWith = (write) => async (path, flags, mode) => {
  const handle = await open(path, flags, mode);
  const original = handle.write.bind(handle);
  return Object.assign(handle, { write: (...parts) => write(original, ...parts) });
};

const scratch = temporaryFolder();

test("a ring keeps its newest files, for the owner alone, and goes on counting after a restart", async () => {
  const folder = join(temporaryFolder(), "logs");
  const { ring, closed } = ringIn(folder);
  for (const text of "abcde") ring.append(block(text), 1);
  expect(await ring.closeFile()).toBe("log.00000003.clog");
  expect(await ring.closeFile()).toBeUndefined();
  expect(closed).toEqual(["log.00000001.clog", "log.00000002.clog", "log.00000003.clog"]);
  expect((await read(join(folder, closed[1]))).blocks).toEqual(["c", "d"]);

  const next = ringIn(folder).ring;
  next.append(block("f"), 1);
  await next.closeFile();
  expect(await readdir(folder)).toEqual(["log.00000003.clog", "log.00000004.clog"]);
  expect((await stat(folder)).mode & 0o777).toBe(0o700);
  expect((await stat(join(folder, closed[2]))).mode & 0o777).toBe(0o600);
});

test("a full disk loses only what came meanwhile, and leaves every file readable", async () => {
  const folder = temporaryFolder();
  let isFull = false;
  const openFile = openWith(async (write, bytes, start, length, position) => {
    const written = await write(bytes, start, isFull ? length - 1 : length, position);
    if (isFull) throw new Error("no space left on device");
    return written;
  });
  const { ring } = ringIn(folder, { openFile, fileBytesMax: 100, filesMax: 1 });
  ring.append(block("a"), 1);
  await ring.settled();
  isFull = true;
  ring.append(block("a longer one"), 7);
  await ring.settled();
  expect(ring).toMatchObject({ lost: 7, problem: "no space left on device" });
  isFull = false;
  ring.append(block("b"), 1);
  const name = await ring.closeFile();
  expect(ring.problem).toBeUndefined();

  isFull = true;
  ring.append(block("c"), 1);
  await ring.closeFile();
  expect(await readdir(folder)).toEqual([name]);
  expect(await read(join(folder, name))).toEqual({ blocks: ["a", "b"], warnings: [] });
});

test("what a stalled disk cannot take is dropped and counted", async () => {
  const stall = Promise.withResolvers();
  const openFile = openWith((write, ...parts) => stall.promise.then(() => write(...parts)));
  const { ring } = ringIn(temporaryFolder(), { openFile, fileBytesMax: 2 ** 30 });
  const mebibyte = Buffer.alloc(1024 * 1024);
  for (let count = 0; count < 11; count++) ring.append(mebibyte, 10);
  expect(ring).toMatchObject({ lost: 30, problem: "the disk is too slow" });
  stall.resolve();
  await ring.closeFile();
  expect(ring).toMatchObject({ lost: 30, problem: undefined });
});

test("a file cut anywhere in its last block gives the others and a warning", async () => {
  const whole = Buffer.concat([fileHeader(), block("first"), block("last")]);
  const torn = { blocks: ["first"], warnings: [expect.stringContaining("ends in a torn block at byte 33")] };
  for (let length = 34; length < whole.length; length++) {
    expect(await readBytes(whole.subarray(0, length))).toEqual(torn);
  }
  expect(await readBytes(Buffer.concat([whole.subarray(0, 40), Buffer.alloc(500)]))).toEqual(torn);
});

test("damage before the last block, a foreign file and a newer one are refused by name", async () => {
  const whole = Buffer.concat([fileHeader(), block("first"), block("last")]);
  const flipped = (at) => whole.map((byte, index) => (index === at ? byte ^ 2 : byte));
  for (let at = 16; at < 33; at++) {
    await expect(readBytes(flipped(at))).rejects.toThrow("some.clog is damaged in the block at byte 16");
  }
  await expect(readBytes(flipped(15))).rejects.toThrow("some.clog is a command log of version 3");
  await expect(readBytes("ISN,NAME\n1,SMITH\n")).rejects.toThrow("some.clog is not a command log");
  await expect(readBytes("")).rejects.toThrow("some.clog is empty");
  await expect(read(scratch)).rejects.toThrow("is a folder");
});
