import { type DemoFile, staffNumber } from "./files.ts";
import { Random } from "./random.ts";

export interface StaffRecord {
  ISN: number;
  AA: string;
  NM: { AC: string; AE: string };
  AH: number;
  HM: { AI: string[]; AJ: string; AK: string };
  PN: string;
  AO: string;
  JT: string;
  MV: number;
  PY: { CU: string; SA: number; BO: number[] }[];
  LV: { LS: number; LE: number }[];
  LG: string[];
}

const syllables = "BA DO FE GI HU KA LO ME NI PU RA SO TE VI WU ZA".split(" ");
const trades = ["CLERK", "ANALYST", "ENGINEER", "AUDITOR", "DRIVER", "BUYER", "PLANNER"];
const languages = ["ENG", "FRE", "GER", "SPA", "POR", "JPN"];

/** A made-up word that spells a number. */
function word(number: number, length: number): string {
  return Array.from({ length }, (_, place) => syllables[(number >> (4 * place)) & 15]).join("");
}

/** One of 300. */
export function cityName(random: Random): string {
  return `${word(random.below(300), 3)}TON`;
}

export function staffRecord(isn: number): StaffRecord {
  const random = Random.forKey(isn);
  const some = <Item>(min: number, max: number, make: (index: number) => Item): Item[] =>
    Array.from({ length: min + random.below(max - min + 1) }, (_, index) => make(index));
  const salary = 20_000 + random.below(60_000);
  return {
    ISN: isn,
    AA: staffNumber(isn),
    NM: { AC: word(random.below(256), 2), AE: word(random.below(4096), 3) },
    AH: 712_000 + random.below(18_000),
    HM: {
      AI: some(1, 3, () => `${1 + random.below(200)} ${word(random.below(4096), 3)} STREET`),
      AJ: cityName(random),
      AK: String(10_000 + random.below(90_000)),
    },
    PN: String(1_000_000_000 + random.below(1_000_000_000)),
    AO: `${word(random.below(16), 2)}${10 + random.below(10)}`,
    JT: `${random.pick(["JUNIOR", "SENIOR", "CHIEF"])} ${random.pick(trades)}`,
    MV: 0,
    PY: some(1, 5, (year) => ({
      CU: "EUR",
      SA: salary - 900 * year,
      BO: some(0, 2, () => 1 + random.below(5000)),
    })),
    LV: some(0, 3, (index) => ({
      LS: 20_260_301 + 200 * index,
      LE: 20_260_302 + 200 * index + random.below(20),
    })),
    LG: some(1, 3, (index) => languages[(isn + index) % languages.length] ?? ""),
  };
}

/** A personnel file with groups, MU fields, periodic groups and five descriptors. */
export const staffFile: DemoFile = {
  name: "STAFF",
  fdt: `
    1,AA,8,A,DE,UQ    ; staff number
    1,NM              ; name
    2,AC,20,A,NU      ; given name
    2,AE,20,A,DE      ; family name
    1,AH,4,P,DE       ; birth, as a Natural day number
    1,HM              ; home
    2,AI,24,A,MU,NU   ; address lines
    2,AJ,20,A,DE,NU   ; city
    2,AK,8,A,NU       ; post code
    1,PN,12,A,NU      ; phone
    1,AO,6,A,DE       ; department
    1,JT,24,A,NU      ; job title
    1,MV,4,F          ; moves so far
    1,PY,PE           ; pay by year
    2,CU,3,A,NU       ; currency
    2,SA,5,P,NU       ; salary
    2,BO,5,P,MU,NU    ; bonuses
    1,LV,PE           ; leave
    2,LS,8,U,NU       ; first day
    2,LE,8,U,NU       ; last day
    1,LG,3,A,MU,NU    ; languages`,
  record: staffRecord,
};
