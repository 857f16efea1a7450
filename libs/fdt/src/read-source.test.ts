import { codePage, fromByteString, InputError } from "@inverta/encoding";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  decodeDefinition,
  describeDdm,
  fileSettings,
  formatFdt,
  readSource,
  withoutDeletedFields,
} from "./index.ts";

const canonical = `1,AA,6,A,DE,UQ
1,DE
2,FI,20,A,NU
2,AD,3,P,NU
1,AF,PE
2,AG,8,U,NU,MU,DT=E(DATE)
S1=AA(1,4)
S2,UQ=AA(1,2),FI(1,20)
PH=PHON(FI)
`;

const numbered = (text) =>
  text.replace(/^(?!$).*/gm, (card, offset) => card.padEnd(72) + String(offset).padStart(8, "0"));

const fdts = {
  "an open-systems FDT": `; Bäume\n${canonical.replaceAll(",", " , ")}`,
  "a dump": `Definition types:\n${canonical.replace(/2(,AG.*)/, " 2$1; AG\n  3$1 ; AG")}`,
  "bare cards": numbered(canonical.replace(/^\d.*/gm, "0$&   Bäume, 100%").replace("=PHON", "")),
  "a deck": numbered(`//TREES    JOB (1,2),'BÄUME',CLASS=A
//CMP      EXEC PGM=ADARUN
//DDEBAND  DD DSN=FARM.TREES,
//            DCB=(RECFM=VB,LRECL=400)
//DDCARD   DD *
ADARUN PROG=ADACMP,DBID=3
/*
//DDKARTE  DD *
ADACMP COMPRESS
* ADACMP FNDEF='01,ZZ,1,A'
ADACMP FNDEF='01,AA,006,A,UQ,DE'   the tree's number, FNDEF='01,ZY,1,A'
ADACMP FNDEF='01,DE',FNDEF='02,FI,20,A,NU'
ADACMP  FNDEF='02, AD, 3, P, NU'
ADACMP FNDEF='01,AF,PE'
ADACMP FNDEF='02,AG,8,U,MU,NU,DT=E(DATE)'
ADACMP SUBDE='S1=AA(1,4)'
ADACMP SUPDE='S2,UQ=AA(1,2),-'     goes on
ADACMP       'FI(1,20)'
ADACMP PHONDE='PH(FI)'
/*
`),
  "a mainframe listing": `FIELD DESCRIPTION TABLE   Bäume
 LEVEL I NAME I LENGTH I FORMAT I OPTIONS    I PARENT OF     I
-------I------I--------I--------I------------I---------------I
  1    I  AA  I     6  I   A    I DE,UQ      I SUBDE,SUPERDE I
  1    I  DE  I        I        I            I               I
   2   I  FI  I    20  I   A    I NU         I SUPERDE,      I
       I      I        I        I            I PHONDE        I
1A D A R E P   PAGE 2
 LEVEL I NAME I LENGTH I FORMAT I OPTIONS    I PARENT OF     I
0  2   I  AD  I     3  I   P    I NU         I               I
  1    I  AF  I        I        I PE         I               I
   2   I  AG  I     8  I   U    I MU,NU      I               I
       I      I        I        I DT=E(DATE) I               I
SPECIAL DESCRIPTOR TABLE
 TYPE  I NAME I LENGTH I FORMAT I OPTIONS    I STRUCTURE     I
 SUB   I  S1  I     4  I   A    I DE         I AA (  1 -  4) I
 SUPER I  S2  I    22  I   A    I DE,NU,UQ   I AA (  1 -  2) I
       I      I        I        I            I FI (  1 - 20) I
 PHON  I  PH  I        I        I            I PH = PHON(FI) I
`,
  "screens of the online system": `Total Fields ... 6
 Lev I Name I Leng I Form I Options I Predict Field Names
   1 I  AA  I  006 I    A I  DE UQ  I BÄUME
   1 I  DE  I      I      I         I
   2 I  FI  I  020 I    A I  NU     I
 PF1----- PF2------
 Lev I Name I Leng I Form I Options I Predict Field Names
   2 I  FI  I  020 I    A I  NU     I
   2 I  AD  I  003 I    P I  NU     I
   1 I  AF  I      I      I  PE     I
   2 I  AG  I  008 I    U I  MU NU DT=E(DATE) I
 Type  I Name I Length I Format I Options  I Structure
 SUB   I  S1  I  004   I   A    I DE       I AA(01-04)
 SUPER I  S2  I  022   I   A    I DE NU UQ I AA(01-02)
       I      I        I        I          I FI(01-20)
 PHON  I  PH  I        I        I          I PHON( FI )
`,
  "an open-systems listing": `  Level I Name I Length I Format I Options  I Flags I Encoding
  1     I  AA  I    6   I    A   I DE,UQ    I SB,SP I
  1     I  DE  I        I        I          I       I
   2    I  FI  I   20   I    A   I NU       I SP,PH I
   2    I  AD  I    3   I    P   I NU       I       I
  1     I  AF  I        I        I PE       I       I
   2    I  AG  I    8   I    U   I NU,MU    I       I
        I      I        I        I DT(DATE) I       I
  Type  I Name I Length I Format I Options  I Parent field(s)  Fmt
  SUB   I  S1  I    4   I    A   I          I AA (  1 -  4 ) A
  SUPER I  S2  I   22   I    A   I NU,UQ    I AA (  1 -  2 ) A
        I      I        I        I          I FI (  1 - 20 ) A
  PHON  I  PH  I        I        I          I PH = PHON(FI)
`,
  "a listing without dividers": `Level  Name  Length  Format  Options  Parent of
1  AA  6  A  DE,UQ  SUBDE,SUPERDE
1  DE
2  FI  20  A  NU  PHONDE
2  AD  3  P  NU
1  AF      PE
2  AG  8  U  MU,NU
           DT=E(DATE)
SUB  S1  4  A  DE  AA ( 1 - 4)
SUPER  S2  22  A  DE,UQ  AA ( 1 - 2)
           FI ( 1 - 20)
PHON  PH    PH = PHON(FI)
`,
  "an admin request": JSON.stringify({ fdtDefinition: canonical.replaceAll("\n", "%") }, null, 2),
};

const mapped = (ShortName, LongName, FormatType, FormatLength, FieldType, ContentType = "") => ({
  ShortName,
  LongName,
  FormatType,
  FormatLength,
  FieldType,
  ContentType,
});

const ddms = {
  "a DDM listing": `DB: 003 FILE: 017  - ORCHARD                          DEFAULT SEQUENCE:
T L DB Name                              F Leng  S D Remark
- - -- --------------------------------  - ----  - - ------
G 1 AB PLACE
M 1 AA BÄUME                             A    6
  1 AD HEIGHT                            P  3,2
`,
  "a SYSTRANS file": `*H**
${"*C**".padEnd(36)}FARM    ${"ORCHARD".padEnd(32)}V S
*D040000300017
*S**G1ABPLACE                            0000
*S**M1AABÄUME                           A0060
*S** 1ADHEIGHT                          P0032
*E
`,
  Maps: JSON.stringify(
    {
      Maps: [
        {
          Name: "ORCHARD",
          Data: { File: 17 },
          Fields: [
            mapped("AB", "PLACE", " ", 6, "GROUP"),
            mapped("AA", "BÄUME", "A", 6, "ALPHA"),
            mapped("AA", "BÄUME", "A", 6, "ALPHA"),
            mapped("AD", "HEIGHT", "P", 5, "PACK", "fractionalshift=2"),
          ],
        },
      ],
    },
    null,
    2,
  ),
};

const fdu = "; Bäume\nname   = TREES\nmaxisn = 500, syfmax = 3\nreuse  = (isn, ds)\n";

const ebcdic = (text) => codePage(37).encode(text);
const word = (bytes) =>
  `${String.fromCharCode((bytes.length + 4) >> 8, (bytes.length + 4) & 255)}\0\0${bytes}`;
const records = (text, frame) => text.split("\n").map(ebcdic).map(frame).join("");
const utf16 = (text) => Buffer.from(text, "utf16le");
/** As an editor does it, which keeps the columns. */
const tabStops = (line) => line.replace(/.{8}/g, (cell) => cell.replace(/ {2,}$/, "\t"));

const savings = {
  "as it is": (text) => text,
  "with a byte-order mark": (text) => `\ufeff${text}`,
  "in UTF-16": (text) => utf16(`\ufeff${text}`),
  "in big-endian UTF-16 without a mark": (text) => utf16(text).swap16(),
  "in Latin-1": (text) => Buffer.from(text, "latin1"),
  "with CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "with CR": (text) => text.replaceAll("\n", "\r"),
  "with tab stops": (text) => text.split("\n").map(tabStops).join("\n"),
  "with a tab for every gap": (text) => text.replace(/ {2,}/g, "\t"),
  "with trailing blanks": (text) => text.replaceAll("\n", "  \n"),
  "in lower case": (text) => text.toLowerCase(),
  "with blank lines": (text) => `\n \n${text.replaceAll("\n", "\n\n")}`,
  "under a title": (text) => `Orchard file, as of 2024-02-29\n${text}`,
  "in EBCDIC": (text) => fromByteString(records(text, (line) => `${line}\x15`)),
  "in EBCDIC records of 80 bytes": (text) =>
    fromByteString(records(text, (line) => line.padEnd(Math.ceil(line.length / 80) * 80 || 80, "\x40"))),
  "in EBCDIC with block and record words": (text) => fromByteString(word(records(text, word))),
};

const read = (saved) => readSource(decodeDefinition(Buffer.from(saved)).text);

describe.each(Object.entries(savings))("saved %s", (how, save) => {
  // Its one long line would be cut by the cards.
  const fitting = Object.entries(fdts).filter(([name]) => !(name.includes("admin") && how.includes("80")));
  test.each(fitting)("%s reads the same", (_, text) => {
    const { fdt, notes } = read(save(text));
    expect([formatFdt(fdt), notes]).toEqual([canonical, []]);
  });

  test.each(Object.entries(ddms))("%s reads the same", (_, text) => {
    const { ddm, notes } = read(save(text));
    expect([ddm.name.toUpperCase(), ddm.file, notes]).toEqual(["ORCHARD", 17, []]);
    expect(describeDdm(ddm).fields).toMatchObject([
      { name: "AB", longName: "PLACE", format: "" },
      { name: "AA", longName: "BÄUME", naturalFormat: "A6", options: ["MU"] },
      { name: "AD", longName: "HEIGHT", naturalFormat: "P3.2" },
    ]);
  });

  test("an FDU file reads the same", () => {
    expect(read(save(fdu)).parameters).toEqual({
      NAME: "TREES",
      MAXISN: "500",
      SYFMAX: "3",
      REUSE: "(ISN,DS)",
    });
  });
});

test("a deck keeps what describes its input, but no secret", () => {
  const { fdt } = readSource(`ADACMP COMPRESS FILE=17,MUPEX,USERISN,CODE=12345678,PASSWORD='SESAME'
ADACMP UACODE=273,TZ='Europe/Berlin',DST
ADACMP FORMAT='AA1-2,'
ADACMP FORMAT='AB1'
ADACMP FNDEF='01,AA,2,A,MU(2)'
ADACMP FNDEF='01,GA,PE(3)'
ADACMP FNDEF='02,AB,2,W'
ADACMP COLDE='7,Y1,UQ=AB'
ADACMP HYPDE='1,HY,4,A,MU=AA'
ADACMP SUBFN='X1=AA(1,1)'
ADACMP SUPFN='X2=AA(1,1),AB(1,2)'`);
  expect(formatFdt(fdt).split("\n")).toEqual([
    ...["1,AA,2,A,MU(2)", "1,GA,PE(3)", "2,AB,2,W", "Y1,UQ=COLLATING(AB) ; COLLATION EXIT 7"],
    ...["HY,4,A,MU=HYPER(1,AA)", "X1=SUBFN(AA(1,1))", "X2=SUPFN(AA(1,1),AB(1,2))", ""],
  ]);
  expect(fileSettings(fdt.parameters)).toEqual({
    file: 17,
    countBytes: 2,
    userIsn: true,
    inputCodePage: 273,
    timeZone: "Europe/Berlin",
    daylight: true,
    format: "AA1-2,AB1",
  });
  expect(JSON.stringify(fdt)).not.toMatch(/12345678|SESAME/);
});

test("a listing's deleted fields, subfields, exits and constraints are read, and what is cut short is noted", () => {
  const { fdt, notes } = readSource(`Total Fields ... 20
1 I AA I 4 I A I DE I
1 I GA I   I   I    I
2 I AB I 4 I A I NU I
  I    I   I   I DELETED FIELD I
1 I GB I   I   I    I
SUB   I X1 I 2 I A I    I AB (1 - 2) I
SUPER I S2 I 8 I A I DE I AA (1 - 4) I
COL   I Y1 I 4 I A I DE I CDX 8,AA   I
COLL  I Y2 I 9 I   I HE I AA de      I
      I    I   I   I    I PRIMARY    I
HYPER I HY I 4 I P I DE,MU I HEX02,AA I
FOREIGN I RC I 12 I ID I AA I DELETE_CASCADE`);
  const kept =
    "Y1=COLLATING(AA) ; COLLATION EXIT 8\nY2,HE=COLLATING(AA,'de',PRIMARY)\nHY,4,P,MU=HYPER(2,AA)\nRC=REFINT(AA,12,ID/DC,UX)\n";
  expect(formatFdt(fdt)).toBe(`1,AA,4,A,DE\n1,GA\n2,AB,4,A,NU ; DELETED FIELD\nX1=SUBFN(AB(1,2))\n${kept}`);
  expect(formatFdt(withoutDeletedFields(fdt))).toBe(`1,AA,4,A,DE\n${kept}`);
  expect(notes).toEqual([
    expect.stringContaining("line 6, field GB: the group has no members"),
    expect.stringContaining("counts 20 fields, but shows 4"),
    "line 8, field S2: the parts shown have 4 bytes, not 8; it is left out",
  ]);
});

test.each([
  "* File 1 (ONE ) *\n1 I AA I 1 I X I\n* File 2 (TWO ) *\n1 I AA I 2 I A I",
  "ADACMP COMPRESS FILE=1\nADACMP FNDEF='1,AA,1,X'\nADACMP COMPRESS FILE=2\nADACMP FNDEF='1,AA,2,A'",
])("of several FDTs, one is chosen: %j", (text) => {
  expect(formatFdt(readSource(text, { file: 2 }).fdt)).toBe("1,AA,2,A\n");
  expect(() => readSource(text, { file: 1 })).toThrow('line 2, field AA: "X" is not a format');
  expect(() => readSource(text)).toThrow(/there are 2 FDTs.*\(file 1\).*\(file 2\)/);
});

test("for decoding, a derived definition that breaks a rule is only noted", () => {
  const text = "1,AA,2,A,NU\n1,AB,2,A,NC\nS1=AA(1,2),AB(1,2)";
  expect(() => readSource(text)).toThrow("cannot be mixed");
  expect(readSource(text, { lenient: true })).toMatchObject({
    fdt: { derived: [] },
    notes: ["line 3, field S1: NU and NC parents cannot be mixed; it is left out"],
  });
  expect(() => readSource("1,AA,2,A\nS1=ZZ(1,2)", { lenient: true })).toThrow("not a field");
});

test.each([
  ["", "the file is empty"],
  ["Dear all,\nthe FDT follows.", "this is no FDT"],
  ["l,AA,8,A\n1,AB,2,A", "line 1: "],
  ["AA,8,A\n1,AB,2,A", "line 1: "],
  ["1 AA 8 A\n1,AB,2,A", "line 1: "],
  ["1,AA,8,A  NU", "line 1, field AA: "],
  ["1,AA,8,A  1,AB,2,A", "line 1, field AA: "],
  ["1,AA,8,A\nstray\n1,AB,2,A", "line 2: "],
  ["ADACMP FNDEF='01,AA,8,A'\nADACMP FNDFE='01,AB,8,A'", "line 2: FNDFE is none of FNDEF"],
  ["ADACMP FNDEF='01,AA,8,A'\nADACPM FNDEF='01,AB,8,A'", "does not start with ADACMP"],
  ["ADACMP FNDEF='01,AA,8,A'\nADACMP FNDEF '01,AB,8,A'", "line 2: "],
  ["ADACMP FNDEF='01,AA,8,A'\nADACMP '01,AB,8,A'", "line 2: "],
  ["ADACMP FNDEF='01,AA,8,A", "line 1: the value of FNDEF lacks its closing quote"],
  ["ADACMP FNDEF='01,AA,8,A'\nADACMP SUPDE='S1=AA(1,2),-'", "line 2: the definition ends in a minus"],
  ["ADACMP COMPRESS FDT=8", "give that file's ADAREP listing"],
  ["ADACMP COMPRESS MUPECOUNT=3", "line 1: MUPECOUNT must be 1 or 2"],
  ["1 I AA I 8 I A I\n1 I AB I 8 I I", "line 2, field AB: "],
  ["1 I AA I 8 I A I\nl I AB I 8 I A I", "line 2: "],
  ["1 I AA I 8 I A I\n1 I AB", "line 2: "],
  ["1 I AA I 8 I A I ZZ I", "not an option"],
  ['{"fdtDefinition":"1,AA,1,A","fduOptions":{"fduName":"BÄUME"}}', "fduName must be plain ASCII"],
  ['{"a":1}', 'neither "fdtDefinition" nor "Maps"'],
  ['{\n"Maps":[}', "the JSON is damaged"],
  ["name = X\nsyfmax = many", "line 2: SYFMAX must be a number"],
])("%j is refused", (text, reason) => {
  expect(() => readSource(text)).toThrow(reason);
});

test("a deck may have line numbers, and a definition in the place of a comment is noted", () => {
  expect(readSource("000100 ADACMP FNDEF='1,AA,1,A' FNDEF='1,AB,1,A'")).toMatchObject({
    fdt: { fields: [{ name: "AA" }] },
    notes: [expect.stringContaining("line 1: the definition after the blank is a comment")],
  });
});

test("past the limit on lines comes a refusal", () => {
  expect(() => readSource("\n".repeat(1_000_000))).toThrow("may have 1000000 lines");
});

test("EBCDIC that cannot be cut into lines is named", () => {
  expect(() => read(fromByteString(ebcdic("1,AA,8,A ".padEnd(263))))).toThrow("the file is EBCDIC");
});

test("damage to any dialect gives a definition or an InputError", async () => {
  const texts = [...Object.values(fdts), ...Object.values(ddms), fdu];
  const noise = fc.string({ unit: fc.constantFrom(..."019,=()'\"*-I \n\tAPe"), maxLength: 3 });
  await fc.assert(
    fc.property(
      fc.constantFrom(...texts),
      fc.nat(2000),
      fc.nat(6),
      noise,
      (text, place, removed, inserted) => {
        const at = place % text.length;
        try {
          readSource(text.slice(0, at) + inserted + text.slice(at + removed));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});
