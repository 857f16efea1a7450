// Generates what ADASEL writes with EXTENDED, for file 11.
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { codePage, encodePacked } from "@inverta/encoding";

const page = codePage(37);
const text = (value: string, length: number): string => page.encode(value.padEnd(length));
const packed = (value: number, length: number): string => encodePacked(value, 0xf).padStart(length, "\0");
export const fdt =
  `1,AA,6,P 1,AB,8,U 1,AC,30,A,NU 1,AD,30,A,NU 1,AE,1,A,FI 1,AF,4,P 1,AG,40,A,MU,NU 1,AH,15,A,NU
  1,AI,PE 2,AJ,3,A,NU 2,AK,5,P,NU 1,AL,200,A,NU`.replace(/\s+/g, "\n");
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

export interface Generated {
  bytes: number;
  /** Of AA, over the images that Delta keeps. */
  sum: number;
  /** As the totals file gives them: images, stores, updates and deletes. */
  totals: number[];
}

export function generate(path: string, bytesMin: number): Generated {
  const rounds = Math.ceil(bytesMin / (round.length * record.length));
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
  return { bytes: rounds * bytes.length, sum, totals: [6 * rounds, rounds, 2 * rounds, rounds] };
}

export function totalsIn(path: string): number[] | undefined {
  return readFileSync(path, "utf8").match(/\d+/g)?.map(Number);
}
