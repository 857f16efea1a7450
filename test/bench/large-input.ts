// Runs `post run` on a generated ADASEL file, of 2 GiB unless another number of MiB is given, and checks its memory.
import { spawnSync } from "node:child_process";
import { createReadStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { fdt, generate, totalsIn } from "./adasel-input.ts";

const residentBytesMax = 512e6;
const inputMebibytes = Number(process.argv[2] ?? 2048);
if (!(inputMebibytes > 0)) throw new Error("the argument is the input's size in MiB");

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
  writeFileSync(join(folder, "fdt"), fdt);
  const { bytes: inputBytes, sum, totals } = generate(join(folder, "input"), inputMebibytes * 2 ** 20);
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
  check("the totals", String(totalsIn(join(folder, "out", "11.totals"))), String(totals));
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
