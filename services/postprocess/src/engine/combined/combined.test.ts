import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { changeOf, collect, layoutOf, outputsOf, sourceOf } from "../fixtures.ts";
import { split } from "./splitter.ts";

const layout = layoutOf("1,AA,60,A");
const store = (file, isn, AA) => ({ ...changeOf(layout, isn, undefined, { AA }), file });
const lookalike = "\n*TRAILER 00001 00011 0000000001 00000000001 Total, 1\n";
const changes = [
  { kind: "emptied", file: 13, place: "position 1" },
  ...[store(13, 2, "c"), store(11, 9, lookalike), store(13, 1, "b"), store(11, 1, "a")],
];
const files = [{ file: 13 }, { file: 11 }, { file: 12 }];
const outputs = async (options) =>
  (await outputsOf(sourceOf([layout], changes), { files, ...options })).files;

function splitOf(text, chunkBytes = 4096) {
  const bytes = Buffer.from(text, "latin1");
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  return collect(split(chunks()));
}

test.each(["fixed", "csv", "jsonl", "parquet"])(
  "splitting a combined %s file gives the separate files",
  async (format) => {
    const separate = await outputs({ format, outputName: "D&&DBID.F&&FNR" });
    const {
      all,
      "all.totals": totals,
      ...beside
    } = await outputs({ format, outputName: "D&&DBID.F&&FNR", combinedName: "all" });
    expect(totals).toMatch(/^0+4 Total, 0+4 Stores/);
    expect(Object.keys(separate)).toContain("D00001.F00012.totals");
    const { files: parts } = await splitOf(all, 7);
    expect({ ...beside, ...parts }).toEqual(separate);
    expect(parts["D00001.F00013.events"]).toContain("file 13 was refreshed");
  },
);

test("a combined file is refused wherever it is cut or changed", async () => {
  const { all } = await outputs({ format: "csv", combinedName: "all" });
  for (let at = 0; at < all.length; at++) {
    const flipped = all.slice(0, at) + String.fromCharCode(all.charCodeAt(at) ^ 1) + all.slice(at + 1);
    for (const text of [all.slice(0, at), flipped])
      await expect(splitOf(text)).rejects.toThrow(/^offset \d+: |two outputs/);
  }
  await expect(splitOf(all + all)).rejects.toThrow("more after the end line");
  await expect(splitOf(all.replaceAll("\n", "\r\n"))).rejects.toThrow("text-mode transfer");
  await expect(splitOf(all.slice(all.indexOf("*HEADER 00001 00012")))).rejects.toThrow("counts do not match");
});

test("counts and names are checked even under a right checksum", async () => {
  const { all } = await outputs({ combinedName: "all" });
  const resealed = (text) => {
    const checksum = crc32(Buffer.from(text.slice(0, text.lastIndexOf("*END")), "latin1"));
    return `${text.slice(0, -9)}${checksum.toString(16).toUpperCase().padStart(8, "0")}\n`;
  };
  expect(resealed(all)).toBe(all);
  await expect(splitOf(resealed(all.replace("}\n{", "} {")))).rejects.toThrow(
    "file 11 has 1 rows, but its header says 2 and its trailer 2",
  );
  await expect(splitOf(resealed(all.replace(" 11.jsonl", " ../11.jsonl")))).rejects.toThrow(
    "a header was expected",
  );
});
