import type { Ddm, DdmEntry } from "./model.ts";

const lengthColumns = 4;

function entryLines(entry: DdmEntry): string[] {
  const { type, level, name, longName, format, length, decimals, suppression, descriptor, sources } = entry;
  const written =
    format === "N" || format === "P" ? `${length}.${decimals}` : format && length ? `${length}` : "";
  const isLong = written.length > lengthColumns && !written.includes(".");
  const cells = [
    type.padEnd(1),
    level,
    name,
    longName.padEnd(33),
    format ?? " ",
    `${(isLong ? "" : written).padStart(lengthColumns)} `.slice(0, lengthColumns + 1),
    suppression.padEnd(1),
    descriptor.padEnd(1),
    entry.remark,
  ];
  return [
    cells.join(" ").trimEnd(),
    ...[...(isLong ? [`LE=${length}`] : []), ...entry.extras].map((extra) => `       ${extra}`),
    ...(sources.length > 0 ? ["*      -------- SOURCE FIELD(S) -------"] : []),
    ...sources.map(({ longName: parent, from, to }) => `*      ${parent}(${from}-${to})`),
  ];
}

/** The canonical listing, without comments. `parseDdm` reads it back to the same entries. */
export function formatDdm({ database, file, name, type, defaultSequence, entries }: Ddm): string {
  const [db, number] = [database, file].map((value) => String(value).padStart(3, "0"));
  return [
    `DB: ${db} FILE: ${number}  - ${name.padEnd(32)} DEFAULT SEQUENCE: ${defaultSequence}`.trimEnd(),
    `TYPE: ${type}`,
    "",
    "T L DB Name                              F Leng  S D Remark",
    "- - -- --------------------------------  - ----  - - ------------------------",
    ...entries.flatMap(entryLines),
    "******DDM OUTPUT TERMINATED******\n",
  ].join("\n");
}
