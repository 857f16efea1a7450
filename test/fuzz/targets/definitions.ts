import { accountsFile, staffFile } from "@inverta/demo-data";
import { codePage, fromByteString } from "@inverta/encoding";
import {
  ddmOfFdt,
  decodeDefinition,
  describeDdm,
  formatDdm,
  formatDeck,
  formatFdt,
  mergeDdm,
  parseFdt,
  readSource,
  seedFdt,
} from "@inverta/fdt";
import { FileLayout } from "@inverta/record";
import type { Target, Targets } from "../target.ts";

/** Every kind of field and descriptor. */
export const richFdt =
  `1,AA,4,A,DE,UQ 1,AB,6,A,DE,NU 1,AC,3,P,DE 1,MF,2,A,MU,DE,NU 1,GR 2,WW,6,W,DE 2,FF,2,F,FI 2,GG,4,G,DE
1,GB,PE 2,BA,1,B,DE,NU 2,BB,2,U,NU 2,PM,2,P,MU 1,AN,2,U,NC 1,LA,0,A,LA,NU 1,LO,0,A,LB,NU,NB 1,DA,8,U,NU,DT=E(DATE)
1,TZ,14,U,DE,NC,TZ,DT=E(DATETIME) 1,SY,8,A,MU,SY=OPUSER SP=AB(1,2),AA(3,4) S1=AC(1,2) PH=PHON(AB) C1=COLLATING(WW,'da')
HY,3,P,MU=HYPER(1,AC) X1=SUBFN(DA(5,8))`.replaceAll(" ", "\n");

const fdts = [richFdt, staffFile.fdt, accountsFile.fdt].map((text) => parseFdt(text));
const staff = parseFdt(staffFile.fdt);
const fields = [
  ["AA", 8, "A", "NUMBER"],
  ["AH", 7, "P", "BIRTH"],
  ["JT", 24, "A", "TITLE"],
] as const;

function listing(divider: string): string {
  const row = (...cells: (string | number)[]): string =>
    cells.map((cell) => String(cell).padEnd(8)).join(divider);
  return [
    row("Level", "Name", "Length", "Format", "Options", "Parent of"),
    ...fields.map(([name, length, format]) => row(1, name, length, format, "DE,NU", "")),
    row(1, "PG", "", "", "PE", ""),
    row(2, "DA", 8, "U", "MU,NU", ""),
    row("", "", "", "", "DT=E(DATE)", ""),
    row("Type", "Name", "Length", "Format", "Options", "Structure"),
    row("SUPER", "S2", 6, "A", "DE,NU", "AA ( 1 - 2)"),
    row("", "", "", "", "", "JT ( 1 - 4)"),
    row("PHON", "PH", "", "", "", "PH = PHON(JT)"),
  ].join("\n");
}

const systrans = [
  "*H**",
  `${"*C**".padEnd(36)}OFFICE  ${"STAFF".padEnd(32)}V S`,
  "*D040000100007",
  ...fields.map(
    ([name, length, format, long]) =>
      `*S** 1${name}${long.padEnd(32)}${format}${String(length).padStart(3, "0")}0N`,
  ),
  "*E",
].join("\n");

const mapFields = fields.map(([ShortName, FormatLength, FormatType, LongName]) => ({
  ...{ ShortName, LongName, FormatType, FormatLength },
  ...{ FieldType: "STRING", ContentType: "fractionalshift=0" },
}));

function read(input: Buffer): void {
  const source = readSource(decodeDefinition(input).text);
  if (source.kind === "fdt") {
    formatFdt(source.fdt);
    new FileLayout({ fdt: source.fdt, version: 1, edition: "open", codePage: 819 });
  } else if (source.kind === "ddm") {
    formatDdm(source.ddm);
    describeDdm(source.ddm);
    if (source.dialect !== "maps") seedFdt(source.ddm);
    mergeDdm(source.ddm, staff);
  }
}

const of = (...samples: Target["samples"]): Target => ({ samples, read });
const cards = accountsFile.fdt.replace(/^.*$\n?/gm, (line) => line.trim().padEnd(80));

export const definitionTargets: Targets = {
  "open-systems FDT": of(staffFile.fdt, richFdt),
  "ADACMP deck": of(...fdts.map((fdt) => formatDeck(fdt).text)),
  "FDT listing": of(listing(" I "), listing(" ")),
  "FDT in EBCDIC": of(...[cards, richFdt].map((text) => fromByteString(codePage(37).encode(text)))),
  "admin request": of(
    JSON.stringify({
      fileNumber: 7,
      fdtDefinition: richFdt.replaceAll("\n", "%"),
      fduOptions: { fduName: "STAFF" },
    }),
  ),
  "ADAFDU parameters": of("name = STAFF\nmaxisn = 500, syfmax = 3\nreuse = (isn, ds)\n"),
  "DDM listing": of(formatDdm(ddmOfFdt(staff, { name: "STAFF", database: 1, file: 7 }))),
  SYSTRANS: of(systrans),
  Maps: of(JSON.stringify({ Maps: [{ Name: "STAFF", Data: { File: 7 }, Fields: mapFields }] }, null, 1)),
};
