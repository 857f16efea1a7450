import { Random } from "./random.ts";

/** A file whose records follow from their ISNs, so any of them can be made again to check against. */
export interface DemoFile {
  name: string;
  fdt: string;
  record(isn: number): object;
}

const linesPerChunk = 1000;

/** The first `count` records, as `inverta load` takes them. */
export async function* jsonLines(file: DemoFile, count: number): AsyncGenerator<Uint8Array> {
  for (let first = 1; first <= count; first += linesPerChunk) {
    const length = Math.min(linesPerChunk, count - first + 1);
    const lines = Array.from({ length }, (_, index) => `${JSON.stringify(file.record(first + index))}\n`);
    yield Buffer.from(lines.join(""));
  }
}

export const accountsFile: DemoFile = {
  name: "ACCOUNTS",
  fdt: `
    1,AA,10,U,DE,UQ   ; account number
    1,AB,8,A,DE       ; owner's staff number
    1,AC,7,P          ; balance in cents
    1,AD,8,U,NC       ; closed on`,
  record(isn) {
    const random = Random.forKey(-isn);
    const owner = staffNumber(1 + random.below(1000));
    return { ISN: isn, AA: 4_000_000_000 + isn, AB: owner, AC: random.below(2_000_000) - 100_000, AD: null };
  },
};

export function staffNumber(isn: number): string {
  return `S${String(isn).padStart(7, "0")}`;
}
