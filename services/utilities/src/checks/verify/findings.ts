import type { JsonObject } from "@bufbuild/protobuf";
import type { FileLayout } from "@inverta/record";
import type { Finding, FindingKind } from "@inverta/store/checks";
import { hexOf, readableKey } from "../readable-values.ts";

/** As in ADAVAL's list: a value that the index lacks, one that it should not have, and all else. */
const flags: Partial<Record<FindingKind, string>> = {
  "missing-entry": "-",
  "extra-entry": "+",
  "orphan-entry": "+",
  "unknown-descriptor": "+",
};

const shownCharactersMax = 260;

function cut(text: string): string {
  return text.length > shownCharactersMax ? `${text.slice(0, shownCharactersMax).toWellFormed()}…` : text;
}

export function describeFinding(
  file: number,
  layout: FileLayout | undefined,
  { kind, isn, descriptor, key, occurrence, detail }: Finding,
): { json: JsonObject; line: string } {
  const value = layout && descriptor && key !== undefined && cut(readableKey(layout, descriptor, key));
  const flag = flags[kind] ?? "!";
  const place = [
    `file ${file}`,
    isn !== undefined && `ISN ${isn}`,
    value && `${descriptor}${occurrence ? `(${occurrence})` : ""} = ${value}`,
  ];
  return {
    line: `${flag} ${place.filter(Boolean).join(", ")}: ${detail}`,
    json: {
      ...{ kind, flag, file, detail },
      ...(isn !== undefined && { isn }),
      ...(value && { descriptor, occurrence: occurrence ?? 0, value, keyHex: cut(hexOf(key)) }),
    },
  };
}

const damage: FindingKind[] = [
  "damaged-image",
  "missing-chunks",
  "isn-out-of-bounds",
  "duplicate-isn",
  "damaged-table",
];

/** Whether to build the inverted lists again. That takes sound records to build them from. */
export function needsRebuild(kinds: ReadonlySet<FindingKind>): boolean {
  return [...kinds].some((kind) => kind in flags) && !damage.some((kind) => kinds.has(kind));
}

/** What to do about a file's findings, in the order in which to do it. */
export function advice(database: number, file: number, kinds: ReadonlySet<FindingKind>): string[] {
  const has = (...some: FindingKind[]): boolean => some.some((kind) => kinds.has(kind));
  const target = `${database === 1 ? "" : `--db ${database} `}--file ${file}`;
  return [
    has(...damage) &&
      `Stored data of file ${file} is damaged. Restore it from a save: inverta restore SAVE ${target} --overwrite --regenerate`,
    needsRebuild(kinds) && `Rebuild the index of file ${file}: inverta file reinvert ${target}`,
    has("duplicate-value", "broken-reference") &&
      `Records of file ${file} break a rule of its FDT. If that stays once no index has findings, update or delete them.`,
  ].filter((line) => line !== false);
}
