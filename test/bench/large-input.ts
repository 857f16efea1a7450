// Runs `post run` on a generated ADASEL file, of 2 GiB unless another number of MiB is given, and checks its memory.
import { spawnSync } from "node:child_process";
import {
  closeSync,
  createReadStream,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { codePage, encodePacked } from "@inverta/encoding";

const residentBytesMax = 512e6;
const inputMebibytes = Number(process.argv[2] ?? 2048);
if (!(inputMebibytes > 0)) throw new Error("the argument is the input's size in MiB");

const page = codePage(37);
const text = (value: string, length: number): string => page.encode(value.padEnd(length));
const packed = (value: number, length: number): string => encodePacked(value, 0xf).padStart(length, "\0");
const fdt = `1,AA,6,P 1,AB,8,U 1,AC,30,A,NU 1,AD,30,A,NU 1,AE,1,A,FI 1,AF,4,P 1,AG,40,A,MU,NU 1,AH,15,A,NU
  1,AI,PE 2,AJ,3,A,NU 2,AK,5,P,NU 1,AL,200,A,NU`;
const data = [
  packed(0, 6) + text("50005800", 8) + text("STOCK ITEM", 30) + text("WAREHOUSE NORTH", 30),
  `${text("Y", 1) + packed(712_981, 4)}\x03${text("AISLE 12, SHELF 4, BIN 117", 40).repeat(3)}`,
  `${text("0123-456789", 15)}\x02${(text("EUR", 3) + packed(48_000, 5)).repeat(2)}`,
  text("A REMARK OF SOME LENGTH. ".repeat(5), 200),
].join("");

const record = Buffer.from(`${"\0".repeat(70)}${data}`, "latin1");
record.writeUInt16BE(record.length, 0);
record.writeUInt16BE(11, 6);
record.write(text("BATCH", 16), 8, "latin1");
record.writeUInt32BE(0xdeb9_4c56, 32);
record.write(page.blank, 36, "latin1");
record.writeUInt16BE(record.length - 64, 64);

/** A round has four records: a store, an update, a delete, and an update whose images enclose those. */
const round = [
  ["BI", 0],
  ["AI", 1],
  ["BI", 2],
  ["AI", 2],
  ["BI", 3],
  ["AI", 0],
] as const;
const rounds = Math.ceil((inputMebibytes * 2 ** 20) / (round.length * record.length));
const inputBytes = rounds * round.length * record.length;

/** Returns the sum of AA over the images that Delta keeps. */
function generate(path: string): number {
  const file = openSync(path, "w");
  const bytes = Buffer.alloc(round.length * record.length, record);
  let sum = 0;
  for (let count = 0; count < rounds; count++) {
    // A prime stride visits every place once, far from in order.
    const firstIsn = ((count * 15_485_863) % rounds) * 4 + 1;
    for (const [at, [image, member]] of round.entries()) {
      const [start, amount] = [at * record.length, count + at];
      bytes.write(page.encode(image), start + 4, "latin1");
      bytes.writeUInt32BE(count, start + 38);
      bytes.writeUInt32BE(firstIsn + member, start + 66);
      bytes.write(packed(amount, 6), start + 70, "latin1");
      if (image === "AI" || member === 3) sum += amount;
    }
    writeFileSync(file, bytes);
  }
  closeSync(file);
  return sum;
}

async function sumOfRows(path: string): Promise<number> {
  let sum = 0;
  let column: number | undefined;
  for await (const line of createInterface({ input: createReadStream(path), crlfDelay: Infinity })) {
    if (column === undefined) column = line.split(",").indexOf("AA");
    else sum += Number(line.split(",", column + 1)[column]);
  }
  return sum;
}

function check(what: string, found: unknown, expected: unknown): void {
  if (found !== expected) throw new Error(`${what}: ${found}, not ${expected}`);
}

const folder = mkdtempSync(join(tmpdir(), "inverta-large-"));
try {
  writeFileSync(join(folder, "fdt"), fdt.replace(/\s+/g, "\n"));
  const sum = generate(join(folder, "input"));
  const reportPeak = `import { writeFileSync } from "node:fs";
    process.on("exit", () => writeFileSync("peak", String(process.resourceUsage().maxRSS)));`;
  writeFileSync(join(folder, "peak.mjs"), reportPeak);
  const command =
    "post run --file 11 --input input --input-format adasel-extended --fdt fdt --format csv --out out";
  const inverta = fileURLToPath(new URL("../../bin/inverta.js", import.meta.url));
  const began = performance.now();
  const { status } = spawnSync(process.execPath, ["--import", "./peak.mjs", inverta, ...command.split(" ")], {
    cwd: folder,
    stdio: "inherit",
  });
  const seconds = (performance.now() - began) / 1000;
  check("the exit status", status, 0);
  const totals = readFileSync(join(folder, "out", "11.totals"), "utf8")
    .match(/\d+/g)
    ?.map(Number);
  check("the totals", String(totals), String([6 * rounds, rounds, 2 * rounds, rounds]));
  check("the sum of AA", await sumOfRows(join(folder, "out", "11.csv")), sum);
  const peakBytes = Number(readFileSync(join(folder, "peak"), "utf8")) * 1024;
  const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(0);
  process.stdout.write(
    `${megabytes(inputBytes)} MB in ${seconds.toFixed(0)} s: ${megabytes(inputBytes / seconds)} MB/s, peak RSS ${megabytes(peakBytes)} MB\n`,
  );
  if (peakBytes >= residentBytesMax) throw new Error(`the peak passes ${megabytes(residentBytesMax)} MB`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
