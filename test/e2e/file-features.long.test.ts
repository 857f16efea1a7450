import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zstdDecompressSync } from "node:zlib";
import { fromBinary } from "@bufbuild/protobuf";
import { ChunkBlockSchema, SegmentHeaderSchema } from "@inverta/api/plog/v1/segment";
import { beforeAll, expect, test } from "vitest";
import { startPlatform, type TestPlatform, temporaryFolder, waitFor } from "../support/index.ts";

const folder = temporaryFolder();
let platform: TestPlatform;

function saved(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const linesOf = (values: object[]) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
const parsed = (text: string) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

async function run(line: string, input?: object[]): Promise<string> {
  const { code, stdout, stderr } = await platform.inverta(line.split(" "), {
    input: input && linesOf(input),
  });
  expect(code, stderr).toBe(0);
  return stdout;
}

const define = (file: number, fdt: string, flags = "") =>
  run(`file define --file ${file} --name F${file} --fdt ${saved(`${file}.fdt`, fdt)}${flags}`);
const load = (file: number, records: object[]) =>
  platform.inverta(["load", "--file", `${file}`, saved(`${file}.jsonl`, linesOf(records))]);

beforeAll(async () => {
  const exits =
    "export const hyperexit1 = ({ parents }) => (parents.ID === 'NO' ? [] : parents.ID.toLowerCase());";
  platform = await startPlatform({
    INVERTA_HYPEREXIT_MODULE: saved("exits.mjs", exits),
    INVERTA_SEGMENT_AGE_MS: "500",
  });
});

test("large values load and unload whole, travel in events by reference, and are archived", async () => {
  await define(1, "1,TX,0,A,LB,NU\n1,WI,0,W,LB,MU,NU", " --program-refresh");
  const loaded = { ISN: 1, TX: 'é"\\\n'.repeat(100_000), WI: ["short", "😀€".repeat(100_000)] };
  expect(await load(1, [loaded])).toMatchObject({ code: 0 });
  await run("cdc subscribe large --file 1");
  const segment = (start: number) => ({
    cmd: "A1",
    file: 1,
    isn: 2,
    fb: `TX(${start},20000).`,
    rb: "ab".repeat(10_000),
  });
  await run("call", [{ cmd: "N1", file: 1, fb: "." }, segment(1), segment(20_001), { cmd: "ET" }]);
  const text = "ab".repeat(20_000);
  expect(await run("unload --file 1")).toBe(linesOf([loaded, { ISN: 2, TX: text, WI: [] }]));

  await run("call", [
    { cmd: "E1", file: 1, isn: 0 },
    { cmd: "N1", file: 1, fb: "TX,3.", rb: "new" },
    { cmd: "ET" },
  ]);
  const events = parsed(await run("cdc tail large --from start --count 2 --json")).filter(
    ({ op }) => op === "c",
  );
  expect(events[0].after.TX).toEqual({ largeObject: { id: expect.any(String), chunks: 2, bytes: 40_000 } });
  expect(parsed(await run("unload --file 1"))).toEqual([{ ISN: 1, TX: "new", WI: [] }]);

  const archive = join(platform.home, "archive");
  const open = (name: string) => {
    const bytes = readFileSync(join(archive, name));
    const end = 16 + bytes.readUInt32BE(12);
    return {
      header: fromBinary(SegmentHeaderSchema, bytes.subarray(16, end)),
      block: zstdDecompressSync(bytes.subarray(end, -32)),
    };
  };
  const chunkFile = await waitFor(
    async () =>
      readdirSync(archive, { recursive: true, encoding: "utf8" })
        .filter((name) => name.endsWith(".plog"))
        .flatMap((name) => open(name).header.chunkFiles)[0],
  );
  const { chunks } = fromBinary(ChunkBlockSchema, open(chunkFile).block);
  expect(Buffer.concat(chunks.map(({ data }) => data)).toString()).toBe(text);
});

test("a load computes hyperdescriptors and honours constraints", async () => {
  await define(2, "1,ID,2,A,DE,UQ\nHY,2,A=HYPER(1,ID)");
  await define(3, "1,FK,2,A,DE,NC\nRC=REFINT(FK,2,ID/DX,UX)");
  expect(await load(2, [{ ID: "P1" }, { ID: "NO" }])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/line 2, field HY/),
  });
  expect(await load(2, [{ ID: "P1" }])).toMatchObject({ code: 0 });
  expect(await load(3, [{ FK: "P1" }, { FK: "P2" }])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/constraint RC: .* ISN 2 /),
  });
  expect(await load(3, [{ FK: "P1" }, {}])).toMatchObject({ code: 0 });
  const replies = await run("call", [
    { cmd: "S1", file: 2, sb: "HY.", vb: "p1" },
    { cmd: "E1", file: 2, isn: 1 },
    { cmd: "L1", file: 3, op2: "F" },
  ]);
  expect(parsed(replies)).toMatchObject([{ isq: 1 }, { rsp: 196 }, { isn: 3 }]);
});
