// Writes what a mainframe would send of an invented PARTS file: an unload, and a night's ADACDC extract.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../libs/demo-data/src/index.ts";
import { parseFdt } from "../../libs/fdt/src/index.ts";
import { FileLayout, recordFromJson } from "../../libs/record/src/index.ts";
import {
  type CdcoChange,
  DecompressedWriter,
  dataForm,
  FrameWriter,
  recordBytesMax,
  writeCdcoRecord,
} from "../../libs/sequential/src/index.ts";

const folder = process.argv[2] ?? ".";
const fdt = parseFdt(readFileSync(join(import.meta.dirname, "parts.fdt"), "utf8"));
const layout = new FileLayout({ fdt, version: 1, edition: "mainframe", codePage: 37 });
const form = dataForm({ codePage: 37 });
const writer = new DecompressedWriter(layout, form);

function part(isn: number, priceRise = 0): string {
  const random = Random.forKey(isn);
  const json = {
    AA: `P-${String(isn).padStart(6, "0")}`,
    AB: `${random.pick(["BOLT", "NUT", "WASHER", "RIVET"])} M${3 + random.below(10)}`,
    AC: 10 + random.below(5000) + priceRise,
    AD: 735_000 + random.below(4000),
    AE: ["DEU", "FRA", "USA", "JPN"].slice(0, 1 + random.below(4)),
    AF: ["EAST", "WEST", "PORT"].slice(0, random.below(4)).map((AG) => ({ AG, AH: 1 + random.below(900) })),
  };
  return writer.write(recordFromJson(layout, json), recordBytesMax.rdw);
}

const unload = new FrameWriter("rdw");
for (let isn = 1; isn <= 1000; isn++) {
  const prefix = Buffer.alloc(4);
  prefix.writeUInt32BE(isn);
  unload.add(Buffer.concat([prefix, Buffer.from(part(isn), "latin1")]));
}

const extract = new FrameWriter("rdw");
for (let isn = 1; isn <= 1020; isn++) {
  const change: CdcoChange = isn > 1000 ? "added" : isn % 100 === 0 ? "deleted" : "updated";
  if (change === "updated" && isn % 10 !== 1) continue;
  const timeMicros = Date.UTC(2026, 2, 2, 9, 0, isn) * 1000;
  const header = {
    database: 12,
    file: 11,
    isn,
    userId: "PRICING",
    change,
    compressed: false,
    timeMicros,
    counter: isn,
  };
  extract.add(writeCdcoRecord(header, part(isn, change === "updated" ? 100 : 0), form.encoding.codePage));
}

mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, "parts.unload"), unload.take());
writeFileSync(join(folder, "monday.cdco"), extract.take());
for (const name of ["parts.fdt", "PARTS.NSD"])
  copyFileSync(join(import.meta.dirname, name), join(folder, name));
