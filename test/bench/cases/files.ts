// The cases that work through a large file. Ours runs the command, so its start counts.
import assert from "node:assert/strict";
import { createReadStream, createWriteStream } from "node:fs";
import { mkdir, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Transform } from "node:stream";
import { pipeline } from "node:stream/promises";
import { NucleusService } from "@inverta/api/nucleus/v1/nucleus";
import { jsonLines, staffFile } from "@inverta/demo-data";
import { codePage } from "@inverta/encoding";
import { fdt, generate, totalsIn } from "../adasel-input.ts";
import type { Bench } from "../bench.ts";
import { copyRows, loadTable } from "../data.ts";
import { type Contest, type Round, timed } from "../measure.ts";

const loadedFile = 2;
const chunkBytes = 1024 * 1024;
/** With the usual 200,000 records, these make a million records and 500 MB. */
const [loadedPerRecord, inputBytesPerRecord] = [5, 2500];

async function workFolder(bench: Bench): Promise<string> {
  const folder = join(bench.platform.home, "bench");
  await mkdir(folder);
  return folder;
}

export async function load(bench: Bench): Promise<Contest> {
  const folder = await workFolder(bench);
  const nucleus = bench.api(NucleusService);
  const sql = bench.pool(1);
  const [lines, rows] = [join(folder, "staff.jsonl"), join(folder, "staff.tsv")];
  let count = 0;
  const write = async (records: number): Promise<void> => {
    count = records;
    await pipeline(jsonLines(staffFile, count), createWriteStream(lines));
    await pipeline(copyRows(count), createWriteStream(rows));
  };
  const sides = {
    async ours(): Promise<Round> {
      await nucleus.defineFile({ file: loadedFile, name: "LOADED", fdt: staffFile.fdt });
      await sql`checkpoint`;
      const round = await timed(count, () => bench.inverta("load", "--file", String(loadedFile), lines));
      const last = { command: "S1", file: loadedFile, searchBuffer: "AH,GE.", valueBuffer: "\0\0\0\x0c" };
      assert.equal((await bench.call(0, last)).isnQuantity, count);
      await nucleus.deleteFile({ file: loadedFile });
      return round;
    },
    async baseline(): Promise<Round> {
      await sql`checkpoint`;
      const round = await timed(count, () =>
        loadTable(sql, "loaded", createReadStream(rows, { highWaterMark: chunkBytes })),
      );
      assert.equal(Number((await sql`select count(*) from loaded where ah >= 0`)[0]?.count), count);
      await sql`drop table loaded`;
      return round;
    },
  };
  return {
    ...sides,
    async warmUp() {
      await write(Math.ceil(bench.records / 4));
      await sides.ours();
      await sides.baseline();
      await write(bench.records * loadedPerRecord);
    },
    async finish() {
      await sql.end();
      await rm(folder, { recursive: true });
    },
  };
}

export async function post(bench: Bench): Promise<Contest> {
  const folder = await workFolder(bench);
  const [input, fields, out, mapped] = ["input", "fdt", "out", "mapped"].map((name) =>
    join(folder, name),
  ) as [string, string, string, string];
  await writeFile(fields, fdt);
  const { bytes, totals } = generate(input, bench.records * inputBytesPerRecord);
  const table = Uint8Array.from({ length: 256 }, (_, byte) =>
    codePage(37).decode(String.fromCharCode(byte)).charCodeAt(0),
  );
  const mapping = (): Transform =>
    new Transform({
      transform(chunk: Buffer, _, done) {
        for (let at = 0; at < chunk.length; at++) chunk[at] = table[chunk[at] as number] as number;
        done(null, chunk);
      },
    });
  const baseline = async (): Promise<Round> => {
    const round = await timed(bytes / 1e6, () =>
      pipeline(createReadStream(input, { highWaterMark: chunkBytes }), mapping(), createWriteStream(mapped)),
    );
    assert.equal((await stat(mapped)).size, bytes);
    await rm(mapped);
    return round;
  };
  return {
    baseline,
    async ours() {
      const options = "post run --file 11 --input-format adasel-extended --mode delta --format fixed".split(
        " ",
      );
      const round = await timed(bytes / 1e6, () =>
        bench.inverta(...options, "--input", input, "--fdt", fields, "--out", out),
      );
      assert.deepEqual(totalsIn(join(out, "11.totals")), totals);
      await rm(out, { recursive: true });
      return round;
    },
    // Ours is a new process each time, so only the input and the baseline's code can get warm.
    warmUp: async () => void (await baseline()),
    finish: () => rm(folder, { recursive: true }),
  };
}
