// Sorts a function's keywords into those to translate, those to ignore and those to refuse.
import { InputError } from "@inverta/encoding";
import { nearest } from "@inverta/review/reports";
import { physicalParameters } from "../../names/parameters.ts";
import type { Item } from "./cards.ts";
import { functionsOf, type Statement } from "./statements.ts";
import type { FunctionRule } from "./translation.ts";

type Verdict =
  { readonly kind: "takes" | "test" } | { readonly kind: "ignores" | "refuses"; readonly reason: string };

const alwaysIgnored = {
  [physicalParameters.join(" ")]: "physical",
  PASSWORD: "utilities go by the token's rights",
  NOUSERABEND: "a failure always ends the deck with exit status 1",
  "NUCID GLOBAL": "a database has one nucleus",
  "UTYPE NOOPEN": "it reads a snapshot",
  WAIT: "a deck waits for each job",
  RESTART: "a load is atomic",
  IGNFDT: "an earlier FDT binds no load",
  KEEPFDT: "a file's history always keeps its FDTs",
  "LOBFILE FWCODE": "large and wide values are stored in Inverta's own way",
};
const alwaysRefused = {
  TWOCOPIES: "copy the file afterwards",
  "RPLACTIVE RPLDATA RPLDSBI RPLERRORDEACTFILE RPLINITERROR RPLKEY RPLLOAD RPLTARGETID":
    'replication is set up with "inverta cdc subscribe"',
};
const shortFormLettersMin = 3;

function verdictsOf(rule: FunctionRule): Map<string, Verdict> {
  const lists = (
    kind: "ignores" | "refuses",
    reasons: Readonly<Record<string, string>> = {},
  ): [string, Verdict][] => Object.entries(reasons).map(([words, reason]) => [words, { kind, reason }]);
  const all: [string, Verdict][] = [
    ...lists("ignores", alwaysIgnored),
    ...lists("refuses", alwaysRefused),
    ...lists("ignores", rule.ignores),
    ...lists("refuses", rule.refuses),
    [rule.takes, { kind: "takes" }],
    ["TEST", { kind: "test" }],
  ];
  return new Map(
    all.flatMap(([words, verdict]) =>
      words
        .split(" ")
        .filter(Boolean)
        .map((word) => [word, verdict] as const),
    ),
  );
}

/** A keyword may be cut short where that leaves no doubt. Operator commands may not, as HAL should halt nothing. */
function fullForm(keyword: string, known: readonly string[], mayBeShort: boolean): string | undefined {
  const exact = [keyword, keyword.replace(/^FILES$/, "FILE"), keyword.replace(/^FILE$/, "FILES")].find(
    (word) => known.includes(word),
  );
  if (exact || !mayBeShort || keyword.length < shortFormLettersMin) return exact;
  const longer = known.filter((word) => word.startsWith(keyword));
  return longer.length === 1 ? longer[0] : undefined;
}

export function sortKeywords(
  { name, items }: Statement,
  rule: FunctionRule,
): { taken: Item[]; notes: string[]; faults: InputError[]; isTest: boolean } {
  const verdicts = verdictsOf(rule);
  const known = [...verdicts.keys()];
  const [taken, faults, ignored]: [Item[], InputError[], Map<string, Set<string>>] = [[], [], new Map()];
  let isTest = false;
  for (const item of items) {
    const keyword = fullForm(item.keyword, known, name.word !== "OPERCOM") ?? "";
    const verdict = verdicts.get(keyword);
    const fault = (reason: string): number => faults.push(new InputError(reason, { line: item.line }));
    if (!verdict && item.isNearSecret)
      fault(
        `${name.name} has no such parameter as one of the words here; a password with signs needs apostrophes`,
      );
    else if (!verdict) {
      const candidates =
        item.value === undefined ? [...known, ...functionsOf(name.utility).map(({ word }) => word)] : known;
      fault(
        `${name.name} has no parameter ${item.keyword}; the nearest name is ${nearest(item.keyword, candidates)}`,
      );
    } else if (verdict.kind === "refuses") fault(`${keyword} cannot be honoured: ${verdict.reason}`);
    else if (verdict.kind === "ignores")
      ignored.set(verdict.reason, (ignored.get(verdict.reason) ?? new Set()).add(keyword));
    else if (verdict.kind === "test") isTest = true;
    else taken.push({ ...item, keyword });
  }
  const notes = Array.from(
    ignored,
    ([reason, words]) => `${[...words].join(", ")} ${words.size > 1 ? "are" : "is"} ignored: ${reason}`,
  );
  return { taken, notes, faults, isTest };
}
