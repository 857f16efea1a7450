import * as fc from "fast-check";
import { expect, test } from "vitest";
import { layoutOf } from "../fixtures.ts";
import { compactValues } from "../record-values.ts";
import { storeFloat, storeInteger, trimText } from "../values/stored-value.ts";
import { flatImageReader, flatImageWriter, flatRecord, flatValue, placeOf, recordHolder } from "./index.ts";

const manyEmpty = Array.from(
  { length: 130 },
  (_, n) => `1,${"QRSTUVWXYZKLJ"[Math.floor(n / 10)]}${n % 10},1,A,NU`,
);
const definitions = `1,AA,4,A 1,AI,3,A,FI 1,AN,3,A,NC 1,AW,4,W,NU 1,AL,0,A,LA,NB,NU 1,AO,0,A,LB,NB,NC 1,AP,3,P 1,AQ,4,P,FI
  1,AU,5,U,NU 1,AF,4,F 1,AG,4,F,FI 1,AB,3,B,NC 1,AC,3,B,FI 1,AD,8,G 1,AE,4,G,FI 1,MA,3,A,MU 1,MN,3,P,MU,NU
  1,MF,3,A,MU,FI ${manyEmpty.join(" ")} 1,PG,PE 2,PU,4,U,NU 2,PM,3,P,MU,NU 2,PF,3,A,FI 2,PA,2,A,NU 1,AZ,2,A,NU`;

function valuesOf(field) {
  if (field.kind === "periodic") return fc.array(fc.tuple(...field.slots.map(valuesOf)), { maxLength: 3 });
  if (field.length === 1) return fc.oneof({ arbitrary: fc.constant(""), weight: 100 }, fc.constant("x"));
  const number = fc.oneof(fc.nat(2), fc.integer({ min: field.format === "B" ? 0 : -70_000, max: 70_000 }));
  const size = field.length ? { maxLength: 3 } : { maxLength: 300, size: "max" };
  const bytes = fc.uint8Array(size).map((codes) => trimText(field, String.fromCharCode(...codes)));
  const store = field.format === "G" ? storeFloat : storeInteger;
  const one = "AW".includes(field.format) ? bytes : number.map((value) => store(field, value));
  if (field.multiple) return fc.array(one, { maxLength: 3 }).map((values) => compactValues(field, values));
  return field.nullable ? fc.option(one) : one;
}

function flatValues(slots, holder) {
  return slots.map((field) => {
    const place = holder + placeOf(field);
    if (field.kind === "field" && !field.multiple) return flatValue(field, place);
    let next = flatRecord.places[place];
    return Array.from({ length: flatRecord.places[place + 1] }, () => {
      const item = next;
      next = field.multiple ? item + 2 : flatRecord.places[item];
      return field.multiple ? flatValue(field, item) : flatValues(field.slots, item);
    });
  });
}

test.each(["open", "mainframe"])(
  "in the %s edition a flat record has an image's values, and gives it back",
  async (edition) => {
    const layout = layoutOf(definitions, edition);
    const [read, write] = [flatImageReader(layout), flatImageWriter(layout)];
    const records = fc.tuple(...layout.storedSlots.map(valuesOf));
    await fc.assert(
      fc.property(records, fc.nat(200), (values, filled) => {
        const image = layout.compress(
          values.map((value, slot) => (slot < filled ? value : layout.emptyRecord()[slot])),
        );
        expect(read(image)).toBe(true);
        expect(flatValues(layout.storedSlots, recordHolder)).toEqual(layout.decompress(image));
        expect(write()).toBe(image);
      }),
      { seed: 5, numRuns: 500 },
    );
  },
);

test("a damaged image is read as the general reader does, or left to that", async () => {
  const layout = layoutOf(definitions);
  const read = flatImageReader(layout);
  const records = fc.tuple(...layout.storedSlots.map(valuesOf));
  await fc.assert(
    fc.property(records, fc.nat(), fc.nat(255), fc.boolean(), (values, place, byte, isCut) => {
      const sound = layout.compress(values);
      const at = 3 + (place % (sound.length - 2));
      const image = sound.slice(0, at) + String.fromCharCode(byte) + (isCut ? "" : sound.slice(at + 1));
      if (read(image)) expect(flatValues(layout.storedSlots, recordHolder)).toEqual(layout.decompress(image));
    }),
    { seed: 6, numRuns: 1000 },
  );
});

test("long records and long counts are left to the general code", () => {
  const layout = layoutOf("1,AA,0,A,LA,MU");
  const reads = (count, bytes) =>
    flatImageReader(layout)(layout.compress([Array(count).fill("x".repeat(bytes))]));
  expect([reads(191, 300), reads(192, 1), reads(5, 16_000)]).toEqual([true, false, false]);
});
