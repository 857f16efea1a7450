import { formatDdm } from "@inverta/fdt";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { layoutOf } from "../fixtures.ts";
import { Naming } from "../naming/naming.ts";
import { plainLineReader } from "./plain-line.ts";
import { parseRecordLine } from "./record-line.ts";

const definitions = `1,AA,4,A,DE,UQ 1,GR 2,AI,3,A,FI 2,AN,3,A,NC,NN 2,GS 3,AW,4,W,NU,DE 1,AL,0,A,LA,NB,NU 1,AO,0,A,LB,NU,MU
  1,AP,3,P,DE 1,AQ,2,P,FI 1,AU,5,U,NC 1,AF,4,F 1,AG,2,F,FI 1,AB,3,B 1,AD,8,G 1,AT,8,U,NU,DT=E(DATE) 1,MA,3,A,MU,NU,DE
  1,MP,3,P,MU 1,PG,PE 2,PU,4,U,NU,DE 2,PS 3,PM,3,P,MU,NU 1,PH,PE 2,PA,2,A 1,AZ,2,A,NU SP=AZ(1,2),PU(1,2)`;
const longNames = { AA: "AP", AP: "PRICE", AQ: "AQ", AW: "GRÖSSE", AB: "OPEN", PG: "YEARS", AZ: "AZ" };

function namingOf({ fdt }) {
  const entries = fdt.fields.map(({ name, level, format, length, options }) => ({
    type: options.includes("PE") ? "P" : options.includes("MU") ? "M" : format ? "" : "G",
    ...{ level, name, longName: longNames[name] ?? `LONG-${name}`, length },
    format: name === "AB" ? "L" : ({ U: "N", F: "I", G: "F", W: "U" }[format] ?? format ?? ""),
    decimals: name === "AP" || name === "AQ" ? 1 : 0,
    ...{ line: 0, suppression: "", descriptor: "", remark: "", extras: [], sources: [] },
  }));
  const ddm = { database: 1, file: 1, name: "TEST", type: "ADABAS", defaultSequence: "", entries };
  return Naming.of(fdt, formatDdm(ddm));
}

const mostly = (usual, rare) => fc.oneof({ arbitrary: usual, weight: 60 }, rare);
const oddValue = fc.constantFrom(
  ...`null true false 1.5 1e2 01 -0 - +1 "12" "1.5" "2024-02-29" [] {} [[]] 99999999999 999999999999999 9999999999999999
    "\\u00e9" "e\u0301" "\\ud800" "€" "\\x" "${"x".repeat(300)}"`.split(/\s+/),
);
const text = fc
  .string({ unit: fc.constantFrom(...'aaZ9  é\\"\t[,'), maxLength: 3 })
  .map((value) => JSON.stringify(value));
const number = fc.oneof(fc.nat(2), fc.nat(999), mostly(fc.nat(300), fc.integer())).map(String);
const comma = fc.constantFrom(",", ",", ", ", "\t,");
const listOf = (item) =>
  fc.tuple(fc.array(item, { maxLength: 3 }), comma).map(([items, by]) => `[${items.join(by)}]`);

function jsonOf(field, keyOf) {
  if (field.kind === "group") return objectOf(field.members, keyOf);
  if (field.kind === "periodic") return listOf(objectOf(field.members, keyOf));
  const signed = "PU".includes(field.format)
    ? fc.oneof(
        number,
        number.map((digits) => `-${digits}`),
      )
    : number;
  const usual = field.dateTimeMask ? fc.constant("20240229") : "AW".includes(field.format) ? text : signed;
  return field.multiple ? listOf(mostly(usual, oddValue)) : mostly(usual, oddValue);
}

function objectOf(fields, keyOf, extra = []) {
  const memberOf = (field) =>
    fc.tuple(keyOf(field), jsonOf(field, keyOf)).map(([key, json]) => `"${key}": ${json}`);
  const needed = ({ name }) => name === "GR" || name === "AN";
  const members = fields.map((field) => fc.option(memberOf(field), { freq: needed(field) ? 50 : 2 }));
  const strays = fields.flatMap((field) => [field, ...(field.members ?? [])]).map(memberOf);
  const stray = mostly(
    fc.constant(null),
    fc.oneof(...strays, fc.constantFrom('"SP":1', '"XX":1', '"ISN":1')),
  );
  return fc.tuple(fc.tuple(...members, ...extra, stray), fc.nat(), comma).map(([all, turn, by]) => {
    const given = all.filter((member) => member !== null);
    return `{${[...given.splice(turn % (given.length + 1)), ...given].join(by)}}`;
  });
}

test.each([
  ["open", "short", undefined],
  ["mainframe", "short", undefined],
  ["open", "long", undefined],
  ["mainframe", "long", "long"],
])(
  "%s edition, %s keys, preferring %s: a plain line is read as any line is, or left to that",
  async (edition, kind, prefer) => {
    const layout = layoutOf(definitions, edition);
    const names = { naming: kind === "long" ? namingOf(layout) : Naming.short, prefer };
    const keyOf = ({ name }) => mostly(fc.constant(names.naming.nameOf(name).key), fc.constant(name));
    const isn = fc.option(
      mostly(fc.integer({ min: 1, max: 2 ** 32 }), oddValue).map((value) => `"ISN":${value}`),
    );
    const damage = fc.option(fc.tuple(fc.nat(), fc.constantFrom("", ...' ",:[]{}\\0x\0'), fc.nat(1)), {
      freq: 2,
    });
    const read = plainLineReader(layout, names);
    const numRuns = 1500;
    let plainLines = 0;
    await fc.assert(
      fc.property(objectOf(layout.fields, keyOf, [isn]), damage, (sound, fault) => {
        const at = fault ? fault[0] % (sound.length + 1) : 0;
        const line = fault ? sound.slice(0, at) + fault[1] + sound.slice(at + fault[2]) : sound;
        const plain = read(line);
        if (!plain) return;
        plainLines++;
        const { isn, record } = parseRecordLine(layout, line, 1, names);
        expect([plain.isn, plain.image]).toEqual([isn, layout.compress(record)]);
        for (const descriptor of layout.descriptors)
          expect(descriptor.entries(plain.indexed)).toEqual(descriptor.entries(record));
      }),
      { seed: 12, numRuns },
    );
    expect(plainLines).toBeGreaterThan(numRuns / 10);
  },
);

test("what belongs in chunks, or is too long for the flat record, is left to the general reader", () => {
  const read = plainLineReader(layoutOf("1,AA,0,A,LB,NU 1,AB,0,W,LA,MU"));
  const lines = [
    { AA: "x".repeat(16_000) },
    { AA: "x".repeat(17_000) },
    { AB: Array(5).fill("é".repeat(7000)) },
  ];
  expect(lines.map((line) => read(JSON.stringify(line)) !== undefined)).toEqual([true, false, false]);
});
