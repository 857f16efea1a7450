// The model shares no code with the product. It keeps plain objects and looks at all of them for every answer.

export const fdt = `
  1,AA,2,A,DE,UQ,NU
  1,AB,2,A,DE,NU
  1,AC,2,P,DE
  1,MF,1,A,MU,DE,NU
  1,GB,PE
  2,BA,1,A,DE,NU
  2,BB,1,U,NU
  1,ND,1,A
  SP=AB(1,1),AA(2,2)
  SB=AB(2,2)
  SM=MF(1,1),AB(1,1)`;

/** Text is kept blank-padded to its field's length. */
export interface Row {
  AA: string;
  AB: string;
  AC: number;
  MF: string[];
  GB: { BA: string; BB: number }[];
  ND: string;
}

export type Value = string | number;
export const descriptors = ["AA", "AB", "AC", "MF", "BA", "SP", "SB", "SM"] as const;
export type Searchable = (typeof descriptors)[number] | "ND";

export const emptyRow: Row = { AA: "  ", AB: "  ", AC: 0, MF: [], GB: [], ND: " " };

export const wholeFormat = "AA,AB,AC,2,F,MFC,MF1-N,GBC,BA1-N,BB1-N,ND.";

export function wholeRecord({ AA, AB, AC, MF, GB, ND }: Row): string {
  const group = GB.map(({ BA }) => BA).join("") + GB.map(({ BB }) => BB).join("");
  return (
    AA +
    AB +
    bytesOf(AC) +
    String.fromCharCode(MF.length) +
    MF.join("") +
    String.fromCharCode(GB.length) +
    group +
    ND
  );
}

/** Numbers travel as two-byte F. */
export function bytesOf(value: Value): string {
  return typeof value === "string" ? value : String.fromCharCode(value & 0xff, (value >> 8) & 0xff);
}

export function elementOf(name: string): string {
  return name === "AC" ? "AC,2,F" : name;
}

/** What a search or an inverted list sees of a record, with the occurrence of each value. */
export function valuesOf(row: Row, name: Searchable): [value: Value, occurrence: number][] {
  const present = (...parents: string[]): boolean => parents.every((parent) => parent.trim() !== "");
  const plain = (values: Value[]): [Value, number][] => [...new Set(values)].map((value) => [value, 0]);
  switch (name) {
    case "AA":
    case "AB":
      return plain(present(row[name]) ? [row[name]] : []);
    case "AC":
    case "ND":
      return plain([row[name]]);
    case "MF":
      return plain(row.MF);
    case "BA":
      return row.GB.flatMap(({ BA }, index): [Value, number][] => (present(BA) ? [[BA, index + 1]] : []));
    case "SP":
      return plain(present(row.AB, row.AA) ? [row.AB.charAt(0) + row.AA.charAt(1)] : []);
    case "SB":
      return plain(present(row.AB.charAt(1)) ? [row.AB.charAt(1)] : []);
    case "SM":
      return plain(present(row.AB) ? row.MF.map((value) => value + row.AB.charAt(0)) : []);
  }
}

export type Assignment =
  | { field: "AA" | "AB" | "ND"; value: string }
  | { field: "AC"; value: number }
  | { field: "MF" | "BA"; index: number; value: string }
  | { field: "BB"; index: number; value: number };

export function assigned(before: Row, assignments: Assignment[]): Row {
  const row = structuredClone(before);
  for (const assignment of assignments) {
    if (assignment.field === "MF") {
      while (row.MF.length < assignment.index) row.MF.push(" ");
      row.MF[assignment.index - 1] = assignment.value;
    } else if (assignment.field === "BA" || assignment.field === "BB") {
      while (row.GB.length < assignment.index) row.GB.push({ BA: " ", BB: 0 });
      Object.assign(row.GB[assignment.index - 1] ?? {}, { [assignment.field]: assignment.value });
    } else {
      Object.assign(row, { [assignment.field]: assignment.value });
    }
  }
  row.MF = row.MF.filter((value) => value !== " ");
  while (row.GB.at(-1)?.BA === " " && row.GB.at(-1)?.BB === 0) row.GB.pop();
  return row;
}

export function compare(a: Value, b: Value): number {
  return a < b ? -1 : Number(a > b);
}
