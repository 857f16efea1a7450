import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeTextFile, InputError } from "@inverta/encoding";
import { samplesFolder } from "@inverta/test/support/samples";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { describeFdt, formatFdt, parseFdt } from "../index.ts";

const everyKind = `1,DE,8,A,DE,UQ
1,PE,PE(3)
2,FI
3,LA,2,U,DE,UQ,XI,NU,MU(2)
1,LO,0,A,DE,NU,LB,NB,NV,TR
1,WW,20,W
1,BB,4,B,DE,NC,NN,HF
1,TS,20,U,TZ,CR,DT=E(TIMESTAMP),SY=TIME
S1,UQ=DE(1,4)
S2,A,PF,UQ,XI=DE(1,2),LA(1,2)
PH=PHON(DE)
CO,100,HE=COLLATING(WW,'de',PRIMARY)
HY,60,A,MU,NU=HYPER(2,DE,BB)
RC=REFINT(BB,12,AA/DC,UX)
RD=REFINT(S1,12,AB/DC,UX)
X1=SUBFN(DE(2,3))
X2,B,PF=SUPFN(BB(1,2),DE(1,4))
`;

test("canonical text reads back as itself", () => {
  expect(formatFdt(parseFdt(everyKind))).toBe(everyKind);
});

test("blanks, comments, case, option order and omitted lengths make no difference", () => {
  const loose =
    "; staff\r\n 01 , aa ,  8, a , uq,de ; key, 100%\r\n\r\n1,AB,A,l4%1,AC,002,P\ns1 = aa ( 1 , 4 )";
  expect(formatFdt(parseFdt(loose))).toBe("1,AA,8,A,DE,UQ\n1,AB,0,A,LB\n1,AC,2,P\nS1=AA(1,4)\n");
});

test("lower-case names survive the canonical text", () => {
  const fdt = parseFdt("lower_case_field_names\n1,aa,1,a\n1,AA,1,A\nS1=aa(1,1)");
  expect(fdt.fields.map((field) => field.name)).toEqual(["aa", "AA"]);
  expect(parseFdt(formatFdt(fdt))).toEqual(fdt);
});

test("the description lists groups and every derived kind", () => {
  const { fields, derived } = describeFdt(parseFdt(everyKind));
  expect(fields[0]).toEqual({
    name: "DE",
    level: 1,
    length: 8,
    format: "A",
    options: ["DE", "UQ"],
    longName: null,
  });
  expect(fields[2]).toMatchObject({ name: "FI", level: 2, length: 0, format: "" });
  expect(derived.map(({ kind }) => kind)).toEqual([
    "sub",
    "super",
    "phonetic",
    "collation",
    "hyper",
    "constraint",
    "constraint",
    "subfield",
    "superfield",
  ]);
});

test.each([
  ["1,AA,2,A", "already defined in line 1"],
  ["1,E1,2,A", "reserved"],
  ["3,BB,2,A", "needs a group at level 2"],
  ["8,BB,2,A", "from 1 to 7"],
  ["1,BB", "no members"],
  ["1,BB,2", "a format must follow"],
  ["1,BB,2,X", "not a format"],
  ["1,BB,2 0,A", "not a length"],
  ["1,BB,254,A", "at most 253"],
  ["1,BB,16,P", "at most 15"],
  ["1,BB,3,F", "1 or 2 or 4 or 8"],
  ["1,BB,2,A,ZZ", "not an option"],
  ["1,BB,2,A,NU,NU", "twice"],
  ["1,BB,2,A,UQ", "UQ needs DE"],
  ["1,BB,2,A,FI,NU", "combined"],
  ["1,BB,2,A,NC,NU", "combined"],
  ["1,BB,2,A,NN", "NN needs NC"],
  ["1,BB,0,A,FI", "needs a length"],
  ["1,BB,2,U,FI", "format U"],
  ["1,BB,2,A,PE", "belongs on a group"],
  ["1,BB,2,A,DE,UQ,XI", "periodic"],
  ["1,BB,0,P,LA", "format P"],
  ["1,BB,5,A,LA", "length 0"],
  ["1,BB,0,A,LB,NB", "NU or NC"],
  ["1,BB,4,P,DT=E(DATE)", "at least 5"],
  ["1,BB,8,U,DT=E(DATE),TZ", "date and a time"],
  ["1,BB,8,U,SY=TIME", "needs DT"],
  ["1,BB,8,A,CR", "CR needs SY"],
  ["1,BB,NU%2,BC,1,A", "no option but PE"],
  ["1,GG%2,BB,PE%3,BC,1,A", "level 1"],
  ["BB=ZZ(1,2)", "not a field"],
  ["BB=AA(2,1)", "rising"],
  ["BB=AA(1,2", "with its range"],
  ["1,FF,2,A,FI%BB=FF(1,3)", "FI field"],
  ["1,LL,0,A,LA%BB=LL(1,3)", "LA or LB"],
  ["BB=AA(1,200),AA(1,60)", "at most 253"],
  ["1,M1,1,A,MU%1,M2,1,A,MU%BB=M1(1,1),M2(1,1)", "one parent can be MU"],
  ["1,N1,1,A,NU%1,N2,1,A,NC%BB=N1(1,1),N2(1,1)", "mixed"],
  ["1,G1,PE%2,P1,1,A%1,G2,PE%2,P2,1,A%BB=P1(1,1),P2(1,1)", "different periodic"],
  ["BB,U=AA(1,1),AA(2,2)", "U parents"],
  ["1,NN,2,P%BB=PHON(NN)", "format A"],
  ["P1=PHON(AA)%BB=PHON(AA)", "already has"],
  ["BB=REFINT(AA,2,AA)", "descriptor"],
  ["BB=REFINT(ZZ,2,AA)", "not a field"],
  ["1,FK,2,A,DE%BB=REFINT(FK,2,AA/DN)", "needs NC without NN"],
  ["1,FK,2,A,DE,NC,NN%BB=REFINT(FK,2,AA/UN)", "needs NC without NN"],
  ["1,FK,2,A,DE,MU%BB=REFINT(FK,2,AA)", "cannot be MU"],
  ["1,GG,PE%2,FK,2,A%S1=AA(1,1),FK(1,1)%BB=REFINT(S1,2,AA)", "periodic group"],
  ["1,FK,0,A,DE,LA%BB=REFINT(FK,2,AA)", "LA or LB"],
  ["1,FK,8,A,DE,SY=OPUSER%BB=REFINT(FK,2,AA/UC)", "system field"],
  ["S1=AA(1,2)%BB=REFINT(S1,2,AA/UC)", "is derived"],
  ["S1=SUBFN(AA(1,2))%BB=REFINT(S1,2,AA)", "sub- or superdescriptor"],
  ["BB=SUBFN(AA(1,2),AA(3,4))", "exactly one part"],
  ["BB=SUPFN(AA(1,2))", "2 to 20 parts"],
  ["BB,UQ=SUBFN(AA(1,2))", "UQ does not apply to a subfield"],
])("%s is refused with its line and field", (line, reason) => {
  const parse = () => parseFdt(`1,AA,8,A\n\n${line}`);
  expect(parse).toThrow(/^line 3, field (BB|AA|E1): /);
  expect(parse).toThrow(reason);
});

test("what is no FDT at all is refused", () => {
  expect(() => parseFdt("; nothing")).toThrow("no fields");
  expect(() => parseFdt("1,NAME,8,A")).toThrow('line 1: "NAME" is not a field name');
  expect(() => parseFdt('{"a":1}')).toThrow("line 1: ");
  expect(() => parseFdt(" ".repeat(2 ** 20 + 1))).toThrow("longer than");
});

test("a damaged FDT gives an InputError, or else one that round-trips", async () => {
  const damage = fc.tuple(
    fc.nat(everyKind.length),
    fc.nat(4),
    fc.string({ unit: fc.constantFrom(..."012,=()'/ \nAUde"), maxLength: 3 }),
  );
  await fc.assert(
    fc.property(damage, ([at, removed, inserted]) => {
      let fdt: ReturnType<typeof parseFdt>;
      try {
        fdt = parseFdt(everyKind.slice(0, at) + inserted + everyKind.slice(at + removed));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      expect(parseFdt(formatFdt(fdt))).toEqual(fdt);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test.skipIf(!samplesFolder).each([
  ["employees", 29, 5],
  ["map-repository", 24, 0],
  ["albums", 20, 2],
  ["traffine", 12, 0],
])("the sample %s has %i fields and %i derived", (name, fields, derived) => {
  const fdt = parseFdt(decodeTextFile(readFileSync(join(samplesFolder, "fdt", `${name}.fdt`))));
  expect([fdt.fields.length, fdt.derived.length]).toEqual([fields, derived]);
  expect(parseFdt(formatFdt(fdt))).toEqual(fdt);
});
