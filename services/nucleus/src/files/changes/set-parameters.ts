import type { ParameterChanges } from "@inverta/api/nucleus/v1/file_change";
import type { CatalogFile } from "@inverta/catalog";
import { codePage, InputError } from "@inverta/encoding";
import { isnBounds } from "@inverta/store";
import type { Nucleus } from "../../nucleus.ts";
import { stateOf } from "../file-events.ts";
import type { OpenFile } from "../open-file.ts";
import { byNumber, type Draft } from "./draft.ts";

type Changes = Omit<ParameterChanges, "$typeName" | "$unknown">;

const adabasNames: Record<keyof Changes, string> = {
  isnReuse: "ISNREUSE",
  programRefresh: "PGMREFRESH",
  systemFieldValuesMax: "SYFMAXUV",
  readOnly: "READONLY",
  replicationUpdatesOnly: "RPLUPDATEONLY",
  minIsn: "MINISN",
  maxIsn: "MAXISN",
  isnSize: "ISNSIZE",
  recordBytesMax: "MAXRECL",
  codePage: "FACODE",
};

export async function setParameters({ files }: Nucleus, file: OpenFile, changes: Changes): Promise<Draft> {
  const keys = (Object.keys(adabasNames) as (keyof Changes)[]).filter((key) => changes[key] !== undefined);
  if (keys.length === 0) throw new InputError("there is no parameter to change");
  const { codePage: page, ...own }: Changes = Object.fromEntries(keys.map((key) => [key, changes[key]]));
  const { minIsn, maxIsn, isnSize, ...shared } = own;
  if (page !== undefined && codePage(page).blank !== file.layout.storage.codePage.blank)
    throw new InputError(
      "stored text is not converted, so an EBCDIC file stays EBCDIC, and an ASCII file ASCII",
    );
  const members = page !== undefined || Object.keys(shared).length > 0 ? files.chainOf(file) : [file];
  const states = members.map((member): CatalogFile => {
    const parameters = { ...member.parameters, ...(member === file ? own : shared) };
    return { ...stateOf(member), codePage: page ?? member.definition.codePage, parameters };
  });
  if ((minIsn ?? maxIsn ?? isnSize) !== undefined)
    await checkIsns(file, isnBounds({ ...file.parameters, ...own }));
  const shown = (value: unknown): unknown => (typeof value === "boolean" ? (value ? "YES" : "NO") : value);
  return {
    files: byNumber(states),
    detail: `set ${keys.map((key) => `${adabasNames[key]}=${shown(changes[key])}`).join(", ")}`,
  };
}

async function checkIsns({ number, records }: OpenFile, [low, high]: [number, number]): Promise<void> {
  const [below] = await records.tables.recordsBeyond(low, { descending: true, limit: 1 });
  const [above] = await records.tables.recordsBeyond(high, { descending: false, limit: 1 });
  const outside = below ?? above;
  if (outside)
    throw new InputError(`file ${number} has a record with ISN ${outside.isn}, outside ${low} to ${high}`);
}
