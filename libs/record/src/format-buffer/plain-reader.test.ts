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
   1,FA,4,A,FI 1,FP,4,P,FI 1,FF,4,F,FI 1,SA,4,A,NU 1,SP,3,P,NU 1,MN,3,A,MU,NU 1,NB,0,A,LA,NB,NU
   1,PG,PE 2,PU,4,U 2,PN,2,A,NC 2,PM,3,P,MU`.replace(/\s+/g, "\n"),
);
const elements =
  `AA AA,2 AA,9 AN AV AP AP,2 AP,6,U AP,3,U AU AU,4 AU,9 AU,2,P AF AF,2 AF,8 AB AB,2 AB,5 AH MAC MAC,2 MA1-N
  MA2 MAN MA1-4,5 PGC PU1-N PU2 PUN PN1-3 PM1-2C PM1-N(1-N) PM2(1-3),5,U PM1(N) FA FA,2 FA,6 FP FP,3 FP,9,U FF FF,8 SA SP MN1-N MNC NB,6`.split(
    /\s+/,
  );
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
  async (edition, codePage) => {
    const layout = new FileLayout({ fdt, version: 1, edition, codePage });
    const formats = fc.array(fc.constantFrom(...elements), { minLength: 1, maxLength: 3 });
    const [numRuns, records] = [3000, fc.tuple(...layout.storedSlots.map(valuesOf))];
    let plainReads = 0;
    await fc.assert(
      fc.property(formats, records, fc.constantFrom(...encodings), (format, record, encoding) => {
        const { steps } = planElements(layout, parseFormatBuffer(`${format.join(",")}.`).lists[0].elements);
        const reader = PlainReader.of(steps, layout, encoding);
        for (const plain of [reader?.read(record), reader?.readImage(layout.compress(record))]) {
          if (plain === undefined) continue;
          plainReads++;
          expect(plain).toBe(new RecordReader(steps, edition).read(record, encoding, 65_536, undefined));
        }
      }),
      { seed: 3, numRuns },
    );
    expect(plainReads).toBeGreaterThan(numRuns);
  },
);

test("an image that is damaged anywhere is read as the general reader reads it, or left to that", async () => {
  const layout = new FileLayout({ fdt, version: 1, edition: "open", codePage: 819 });
  const { steps } = planElements(layout, parseFormatBuffer("AA,9,MAC,MA1-N,PGC,SA.").lists[0].elements);
  const [encoding] = encodings;
  const reader = PlainReader.of(steps, layout, encoding);
  const records = fc.tuple(...layout.storedSlots.map(valuesOf));
  let refused = 0;
  await fc.assert(
    fc.property(records, fc.nat(), fc.nat(255), fc.boolean(), (record, place, byte, cuts) => {
      const whole = layout.compress(record);
      const at = 3 + (place % (whole.length - 2));
      const image = whole.slice(0, at) + (cuts ? "" : String.fromCharCode(byte) + whole.slice(at + 1));
      const plain = reader.readImage(image);
      if (plain === undefined) refused++;
      else
        expect(plain).toBe(new RecordReader(steps, "open").read(layout.decompress(image), encoding, 65_536));
    }),
    { seed: 4, numRuns: 3000 },
  );
  expect(refused).toBeGreaterThan(500);
});
