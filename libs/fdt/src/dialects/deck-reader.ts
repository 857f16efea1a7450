// ADACMP's input on a mainframe, with or without the job around it.
import { InputError, quoteInput } from "@inverta/encoding";
import type { Statement } from "../build-fdt.ts";
import { fileSettings } from "../file-settings.ts";
import { differOnlyInCase, noteAt, placing, upperCase } from "../source-text.ts";
import { type DeckItem, definitionItem, definitionKeywords, readCards } from "./deck-cards.ts";
import { readStatementLine } from "./open-systems-reader.ts";
import {
  exitMark,
  type FoundFdt,
  faultOf,
  lowerCaseDirective,
  normalize,
  readStatement,
  withMark,
} from "./statement.ts";

/** Those that are kept. A cipher code and a password never are, so that no output can show them. */
export const deckParameters = [
  ...["FILE", "FACODE", "FWCODE", "FUWCODE", "UACODE", "UWCODE", "UARC", "MUPEX", "MUPECOUNT", "SPAN"],
  ...["USERISN", "MINISN", "RECFM", "LRECL", "HEADER", "LOBVALUES", "MAXLOGRECLEN", "TZ", "DST", "FORMAT"],
];

const otherParameters = /^(?:CODE|PASSWORD|\w*DEVICE|NUMREC|MAXPE191|INFILE|UTYPE|ETID|LPB|SORTSEQ)$/;

export function isDeckLine(line: string): boolean {
  const text = line.slice(0, 200).trim();
  if (/^[;*#]/.test(text)) return false;
  return (
    /^(?:\/\/\S*\s+(?:JOB|EXEC|DD)\b|ADA(?:CMP|WAN)\s+(?:COMPRESS\b|\d+,|\w+=))/i.test(text) ||
    definitionItem.test(text.split(";", 1)[0] ?? "")
  );
}

/** The same definition in open-systems syntax. */
function translate(keyword: string, value: string): string | undefined {
  const rewrite = (pattern: RegExp, replacement: string): string | undefined =>
    pattern.test(value) ? value.replace(pattern, replacement) : undefined;
  switch (keyword) {
    case "FNDEF":
      return rewrite(/^\d+,.*/, "$&");
    case "SUBDE":
    case "SUPDE":
      return rewrite(/^[^=]+=\w\w\(.*/, "$&");
    case "PHONDE":
      return rewrite(/^(\w+)\((\w+)\)$/, "$1=PHON($2)");
    case "COLDE":
      return rewrite(/^\d+,([^=]+)=(\w+)$/, "$1=COLLATING($2)");
    case "HYPDE":
      return rewrite(/^(\d+),([^=]+)=(.+)$/, "$2=HYPER($1,$3)");
    default:
      return rewrite(/^([^=]+)=(.+)$/, `$1=${keyword}($2)`);
  }
}

function readDefinition({ line, keyword, value, comment }: DeckItem, foldsNames: boolean): Statement {
  const content = normalize(value, foldsNames);
  const text = translate(keyword, content);
  if (text === undefined) throw new InputError(`${quoteInput(value)} is not what ${keyword} takes`, { line });
  const mark = keyword === "COLDE" ? `${exitMark} ${Number.parseInt(content, 10)}` : comment;
  return withMark(readStatement(text, line), mark);
}

function readStep(items: readonly DeckItem[], keepsCase: boolean): FoundFdt {
  const names = items.flatMap(({ keyword, value }) =>
    keyword === "FNDEF" ? (value.split(",")[1]?.trim() ?? []) : [],
  );
  const foldsNames = !keepsCase && !differOnlyInCase(names);
  const statements: Statement[] = [];
  const parameters: Record<string, string> = {};
  const notes: string[] = [];
  const fault = faultOf(() => {
    for (const item of items) {
      const { line, keyword, value } = item;
      if (keyword === "") statements.push(...readStatementLine(value, line, foldsNames));
      else if (definitionKeywords.includes(keyword)) statements.push(readDefinition(item, foldsNames));
      else if (keyword === "FORMAT")
        parameters.FORMAT = (parameters.FORMAT ?? "") + normalize(value, foldsNames);
      else if (deckParameters.includes(keyword)) {
        parameters[keyword] = keyword === "TZ" ? value : upperCase(value);
        placing({ line }, () => fileSettings(parameters));
      } else if (keyword === "FDT") {
        const reason = `the deck has no fields, but takes those of file ${quoteInput(value)}; give that file's ADAREP listing`;
        throw new InputError(reason, { line });
      } else if (otherParameters.test(keyword) || value === "") continue;
      else if (/[,(]/.test(value))
        throw new InputError(`${keyword} is none of ${definitionKeywords.join(", ")}`, { line });
      else notes.push(noteAt({ line }, `the parameter ${keyword} is not known, and is passed over`));
    }
  });
  const file = Number(items.findLast(({ keyword }) => keyword === "FILE")?.value) || 0;
  return { name: "", file, statements, parameters, notes, fault };
}

/** One FDT for each COMPRESS step that has definitions. */
export function readDeck(lines: readonly string[]): FoundFdt[] {
  const remarks: { line: number; text: string }[] = [];
  const steps: DeckItem[][] = [[]];
  for (const item of readCards(lines, remarks)) {
    const current = steps.at(-1) ?? [];
    const isFunction = ({ keyword }: DeckItem): boolean => keyword.endsWith("COMPRESS");
    if (isFunction(item) && current.some(isFunction)) steps.push([item]);
    else current.push(item);
  }
  const keepsCase = lines.some((line) => line.trim() === `* ${lowerCaseDirective}`);
  const notes = remarks.map(({ line, text }) => noteAt({ line }, text));
  return steps
    .map((items) => readStep(items, keepsCase))
    .filter(({ statements, fault }) => statements.length > 0 || fault)
    .map((step) => ({ ...step, notes: [...step.notes, ...notes] }));
}
