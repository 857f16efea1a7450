import { parseFormatBuffer } from "@inverta/call";
import { sessionEncoding } from "@inverta/encoding";
import { parseFdt } from "@inverta/fdt";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { FileLayout } from "../file-layout.ts";
import { storeInteger, trimText } from "../values/stored-value.ts";
import { PlainReader } from "./plain-reader.ts";
import { planElements } from "./planner.ts";
import { RecordReader } from "./reader.ts";

const fdt = parseFdt(
  `1,AA,4,A 1,AN,3,A,NC 1,AV,3,A,NV 1,AP,3,P 1,AU,5,U 1,AF,4,F 1,AB,3,B 1,AH,3,B,HF 1,MA,3,A,MU
   1,PG,PE 2,PU,4,U 2,PN,2,A,NC 2,PM,3,P,MU`.replace(/\s+/g, "\n"),
);
const elements =
  `AA AA,2 AA,9 AN AV AP AP,2 AP,6,U AP,3,U AU AU,4 AU,9 AU,2,P AF AF,2 AF,8 AB AB,2 AB,5 AH MAC MAC,2 MA1-N
  MA2 MAN MA1-4,5 PGC PU1-N PU2 PUN PN1-3 PM1-2C PM1-N(1-N) PM2(1-3),5,U PM1(N)`.split(/\s+/);
const encodings = [{}, { architecture: 2 }, { architecture: 0, codePage: 1252 }, { codePage: 273 }].map(
  (request) => sessionEncoding(request),
);

function valuesOf(field) {
  if (field.kind === "periodic") return fc.array(fc.tuple(...field.slots.map(valuesOf)), { maxLength: 3 });
  const number = fc.oneof(
    fc.nat(99),
    fc.nat(99_999),
    fc.integer({ min: field.format === "B" ? 0 : -70_000, max: 70_000 }),
  );
  const bytes = fc.uint8Array({ maxLength: 4 }).map((codes) => String.fromCharCode(...codes));
  const one =
    field.format === "A"
      ? bytes.map((text) => trimText(field, text))
      : number.map((value) => storeInteger(field, value));
  return field.multiple ? fc.array(one, { maxLength: 3 }) : field.nullable ? fc.option(one) : one;
}

test.each([
  ["open", 819],
  ["mainframe", 37],
])(
  "in the %s edition a plain read gives what the general one gives, or leaves it to that",
  (edition, codePage) => {
    const layout = new FileLayout({ fdt, version: 1, edition, codePage });
    const formats = fc.array(fc.constantFrom(...elements), { minLength: 1, maxLength: 3 });
    const [numRuns, records] = [3000, fc.tuple(...layout.storedSlots.map(valuesOf))];
    let plainReads = 0;
    fc.assert(
      fc.property(formats, records, fc.constantFrom(...encodings), (format, record, encoding) => {
        const { steps } = planElements(layout, parseFormatBuffer(`${format.join(",")}.`).lists[0].elements);
        const plain = PlainReader.of(steps, edition, encoding)?.read(record);
        if (plain === undefined) return;
        plainReads++;
        expect(plain).toBe(new RecordReader(steps, edition).read(record, encoding, 65_536, undefined));
      }),
      { seed: 3, numRuns },
    );
    expect(plainReads).toBeGreaterThan(numRuns / 2);
  },
);
