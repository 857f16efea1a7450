// A file with every field format and option that a format must carry, for the tests.
import { DataFormat } from "@inverta/api/utilities/v1/data_form";
import type { Random } from "@inverta/test/support";
import type { Form } from "./formats/contract.ts";

export const everyFormatFdt = `1,AA,8,A,DE,UQ
1,GA
2,AB,30,A,NU
2,AC,60,W,NU
1,AD,3,A,FI
1,AE,10,A,NC
1,BA,4,B
1,BB,12,B,NU
1,FA,2,F
1,FB,8,F,NC
1,GB,4,G
1,GC,8,G
1,PA,5,P,DE,NU
1,PB,15,P,NC
1,UA,3,U
1,UB,29,U,NU
1,DA,8,U,NU,DT=E(DATE)
1,VA,0,A
1,LA,0,A,LA,NU
1,LB,0,A,LB,NU,NB
1,MA,4,A,MU,DE,NU
1,MB,3,P,MU
1,PG,PE
2,PC,6,A,NU
2,PD,4,F,NU
2,PF,3,U,MU,NU
S1=AA(1,2),UA(1,3)`;

const awkward = [
  'say "no"',
  "a,b;c",
  "=1+1",
  "'=1",
  "'t Hooft",
  " lead",
  "-",
  "@x",
  "Größe",
  "two\nlines",
  "cr\rlf\r\n.",
  '="7"',
  "[1]",
  "",
];

/** As an unload with short names gives them. `plain` keeps line ends and the bar out of the text. */
export function everyFormatRecords(random: Random, count: number, { plain = false } = {}): object[] {
  const texts = awkward.filter((text) => !plain || !/[\r\n|]/.test(text));
  const between = (from: number, to: number): number => from + random.below(to - from + 1);
  const pick = <Item>(items: readonly Item[]): Item => items[between(0, items.length - 1)] as Item;
  const some = <Item>(make: () => Item): Item[] => Array.from({ length: between(0, 3) }, make);
  const digits = (length: number): string =>
    String(between(1, 9)) + Array.from({ length: length - 1 }, () => between(0, 9)).join("");
  return Array.from({ length: count }, (_, at) => ({
    ISN: 3 * at + 2,
    AA: `K${at}`,
    GA: { AB: pick(texts), AC: pick([...texts, "日本語 😀"]) },
    AD: pick(["", "A", "ÄÖÜ"]),
    AE: pick([null, "", "text", "+1"]),
    BA: pick([0, 1, 4_294_967_295]),
    BB: pick(["0", digits(28)]),
    FA: pick([0, -1, -32_768, 32_767]),
    FB: pick([null, "0", "-9223372036854775808", digits(18)]),
    GB: pick([0, 1.5, -118.625]),
    GC: pick([0, 0.25, -3e21, 1.125]),
    PA: between(-3, 3) * 1_000_001,
    PB: pick([null, "0", `-${digits(29)}`]),
    UA: between(-999, 999),
    UB: pick(["0", digits(29)]),
    DA: pick([0, 20_240_229]),
    VA: pick([...texts, "v".repeat(253)]),
    LA: pick(["", "long ".repeat(100).trim()]),
    LB: pick(["", "kept  ", "b".repeat(300)]),
    MA: some(() => pick(["ENG", "F,R", '"', "=A"])),
    MB: some(() => between(-99_999, 99_999)),
    PG: some(() => ({
      PC: pick(["x", "y,z"]),
      PD: between(-9, 9),
      PF: some(() => between(1, 999)),
    })),
  }));
}

const { JSON_LINES, CSV, MAINFRAME, OPEN_SYSTEMS, SEPARATED, COMPRESSED } = DataFormat;
const binary = { withIsn: true, nullIndicators: true };

/** Those that keep ISNs and take any bytes. */
export const losslessForms: Record<string, Partial<Form>> = {
  "JSON lines": { format: JSON_LINES },
  CSV: { format: CSV },
  "CSV with tabs and exact text": { format: CSV, delimiter: "\t", exactText: true },
  compressed: { format: COMPRESSED },
  "EBCDIC with record words": { format: MAINFRAME, ...binary },
  "EBCDIC 273 in blocks, with two-byte counts": {
    format: MAINFRAME,
    ...binary,
    codePage: 273,
    framing: "blocked",
    countBytes: 2,
  },
  "EBCDIC at a fixed length": { format: MAINFRAME, ...binary, recordLength: 1500 },
  "EBCDIC without framing, W in UTF-16": {
    format: MAINFRAME,
    ...binary,
    framing: "none",
    wideCodePage: 4095,
  },
  ...Object.fromEntries(
    ["elength", "ilength", "e4length", "i4length"].flatMap((framing) =>
      [true, false].map((littleEndian) => [
        `ASCII with ${framing}, ${littleEndian ? "low" : "high"}-order first`,
        { format: OPEN_SYSTEMS, ...binary, framing, littleEndian, countBytes: littleEndian ? 2 : 1 },
      ]),
    ),
  ),
};

export const separatedForm: Partial<Form> = { format: SEPARATED, withIsn: true, delimiter: "|" };
