import { parseFdt } from "@inverta/fdt";
import { FileLayout } from "@inverta/record";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { dataForm } from "./data-form.ts";
import { DecompressedReader } from "./decompressed-reader.ts";
import { PlainCompressor } from "./plain-compressor.ts";

const fdt = parseFdt(
  `1,AA,9,A 1,GR 2,AI,3,A,FI 2,AN,3,A,NC 1,AV,0,A,NU 1,AL,0,A,LA,NB,NU 1,AO,0,A,LB,NU 1,AW,4,W,NU 1,AP,3,P 1,AQ,2,P,FI
   1,AU,4,U,NU 1,AT,3,U,NC 1,AF,4,F 1,AB,2,B 1,MA,2,A,MU(2),NU 1,MP,2,P,MU 1,PG,PE(3) 2,PU,1,U,NU 2,PM,2,A,MU,NU
   1,PH,PE 2,PA,1,A 1,AZ,2,A,NU`.replace(/\s+/g, "\n"),
);

const joined = (parts) => fc.tuple(...parts).map((values) => values.join(""));
const repeated = (part, length) => joined(Array(length).fill(part));
const oneOf = (...codes) => fc.constantFrom(...codes.map((code) => String.fromCharCode(code)));

/** The bytes of sound records in this form. */
function dataOf(field, form) {
  const { codePage, littleEndian } = form.encoding;
  const number = (value, length) =>
    String.fromCharCode(value)[littleEndian ? "padEnd" : "padStart"](length, "\0");
  const character = fc.constantFrom(..."   aZ9é").map((text) => codePage.encode(text));
  const digit = fc.constantFrom(..."0019").map((text) => codePage.encode(text));
  const signed = codePage.ebcdic
    ? oneOf(0xf0, 0xf4, 0xc0, 0xa1, 0xb2, 0xd0, 0xd9)
    : oneOf(0x30, 0x34, 0x70, 0x79);
  const content =
    {
      A: (length) => repeated(character, length),
      W: () => fc.constantFrom("    ", "ab  ", "\xc3\xa9  "),
      P: (length) =>
        joined([repeated(oneOf(0, 0, 0x05, 0x99), length - 1), oneOf(0x0c, 0x0d, 0x1f, 0x2b, 0x9a, 0x3d)]),
      U: (length) => joined([repeated(digit, length - 1), signed]),
    }[field.format] ?? ((length) => repeated(oneOf(0, 0, 1, 0xff), length));
  const prefixed = (length) =>
    content(length).map((bytes) => number(length + field.prefixBytes, field.prefixBytes) + bytes);
  const value = () =>
    field.length > 0 ? content(field.length) : fc.constantFrom(0, 1, 5, 140).chain(prefixed);
  let one = field.kind === "field" ? value() : joined(field.members.map((member) => dataOf(member, form)));
  if (field.nullable && form.nullIndicators) one = joined([fc.constantFrom("\0\0", "\xff\xff"), one]);
  if (field.kind !== "periodic" && !field.multiple) return one;
  const { inputOccurrences } = field.definition;
  if (form.fixedCounts && inputOccurrences) return repeated(one, inputOccurrences);
  return fc
    .array(one, { maxLength: 3 })
    .map((items) => number(items.length, form.countBytes) + items.join(""));
}

test.each([
  ["mainframe", 37, {}, {}],
  ["mainframe", 37, { codePage: 273, countBytes: 2 }, { nullIndicators: true }],
  ["open", 819, { codePage: 819, littleEndian: true }, { fixedCounts: true }],
])(
  "%s %i, %o, %o: an image is the general reader's, and faults are left to that",
  async (edition, codePage, request, rest) => {
    const layout = new FileLayout({ fdt, version: 3, edition, codePage });
    const form = { ...dataForm(request), ...rest };
    const [plain, general] = [new PlainCompressor(layout, form), new DecompressedReader(layout, form)];
    const records = joined([fc.constant("HEAD"), ...layout.fields.map((field) => dataOf(field, form))]);
    await fc.assert(
      fc.property(records, fc.nat(), fc.nat(255), fc.nat(2), (sound, place, byte, removed) => {
        expect(plain.image(sound, 4)).toBe(layout.compress(general.read(sound, 4)));
        const at = 4 + (place % (sound.length - 4));
        const damaged = sound.slice(0, at) + String.fromCharCode(byte) + sound.slice(at + removed);
        const image = plain.image(damaged, 4);
        if (image !== undefined) expect(image).toBe(layout.compress(general.read(damaged, 4)));
      }),
      { seed: 8, numRuns: 600 },
    );
  },
);
