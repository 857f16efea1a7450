// The cards of a mainframe job, as keywords and values.
import { InputError, quoteInput } from "@inverta/encoding";
import { upperCase, withoutSequenceNumber } from "../source-text.ts";
import { isStatementLine } from "./open-systems-reader.ts";

export interface DeckItem {
  readonly line: number;
  /** In upper case. Empty for a bare card, whose value is all of it. */
  readonly keyword: string;
  readonly value: string;
  readonly comment: string;
}

export const definitionKeywords = ["FNDEF", "SUBDE", "SUPDE", "SUBFN", "SUPFN", "PHONDE", "COLDE", "HYPDE"];

const keywords = definitionKeywords.join("|");
export const definitionItem = new RegExp(`\\b(?:${keywords})\\s*=`, "i");
const unquotedDefinition = new RegExp(`^(${keywords}) ?= ?([^' ]\\S*)`, "i");
const item = /^([A-Z]\w*)(?: ?= ?(?:'([^']*)'|([^\s,']+)))?/i;
const utility = /^ADA(?:CMP|WAN)\b ?/i;

/** Without its sequence number, or the line number of an editor's screen. */
function cardOf(line: string): string {
  return withoutSequenceNumber(line)
    .replace(/\s+/g, " ")
    .replace(/[‘’]/g, "'")
    .trim()
    .replace(/^\d{4,8} ?(?=ADA|[/*])/i, "");
}

function itemsOf(card: string, line: number): DeckItem[] {
  const found: [keyword: string, value: string][] = [];
  let rest = card;
  for (;;) {
    const [whole, word, quoted, plain] = unquotedDefinition.exec(rest) ?? item.exec(rest) ?? [];
    if (!whole || !word) break;
    const keyword = upperCase(word);
    rest = rest.slice(whole.length);
    if (/^ ?=/.test(rest)) throw new InputError(`the value of ${keyword} lacks its closing quote`, { line });
    found.push([keyword, quoted ?? plain ?? ""]);
    // A blank starts the comment, except after the function's name.
    if (!rest.startsWith(",") && !keyword.endsWith("COMPRESS")) break;
    rest = rest.replace(/^,? ?/, "");
  }
  if (/^\S/.test(rest) || (found.every(([, value]) => value === "") && /' ?\w\w? ?[,=(]/.test(rest)))
    throw new InputError(`${quoteInput(card)} is not a parameter, such as FNDEF='01,AA,8,A'`, { line });
  return found.map(([keyword, value]) => ({ line, keyword, value, comment: rest }));
}

/** ADACMP's items in order, with continued values joined. JCL, comments and other utilities are passed over. */
export function readCards(lines: readonly string[], notes: { line: number; text: string }[]): DeckItem[] {
  const items: DeckItem[] = [];
  let open: DeckItem | undefined;
  for (const [index, raw] of lines.entries()) {
    const line = index + 1;
    const card = cardOf(raw);
    if (card === "" || /^(?:\/[/*&]|[*;#])/.test(card)) continue;
    const text = card.replace(utility, "");
    let found: DeckItem[] = [];
    if (open) {
      const more = /^'([^']*)'(.*)/.exec(text);
      if (!more) break;
      found = [{ ...open, value: open.value.trimEnd().slice(0, -1) + more[1], comment: more[2] ?? "" }];
      open = undefined;
    } else if (/^ADA(?:INV|DBS)\b/i.test(card)) {
      if (definitionItem.test(card)) notes.push({ line, text: "only ADACMP's definitions are read" });
    } else if (isStatementLine(text) && !/^[A-Z]{3}|^TZ ?=/i.test(text)) {
      items.push({ line, keyword: "", value: text === card ? raw : text, comment: "" });
    } else if (text !== card || definitionItem.exec(card)?.index === 0) found = itemsOf(text, line);
    else if (definitionItem.test(card) || /' ?\d+ ?, ?\w\w\b/.test(card))
      throw new InputError(`${quoteInput(card)} does not start with ADACMP`, { line });
    if (/[,=] ?- ?$/.test(found.at(-1)?.value ?? "")) open = found.pop();
    if (definitionItem.exec(found.at(-1)?.comment.trim() ?? "")?.index === 0)
      notes.push({ line, text: "the definition after the blank is a comment, as it is to ADACMP" });
    items.push(...found);
  }
  if (open) throw new InputError("the definition ends in a minus, but no card continues it", open);
  return items;
}
