// A deck's lines as statements. No message quotes a line or a value, since either may hold a password.
import { InputError } from "@inverta/encoding";

export interface Item {
  readonly line: number;
  /** In upper case. */
  readonly keyword: string;
  /** Without apostrophes. Undefined for a keyword that stands alone. */
  readonly value?: string | undefined;
  readonly isHex?: boolean;
  /** Its line has a secret, of which a stray word could be a part. */
  readonly isNearSecret?: boolean;
}

export interface Card {
  readonly line: number;
  readonly utility: string;
  /** What follows the utility's name. */
  readonly text: string;
  /** Counts the job's EXEC statements. No function goes on into another step. */
  readonly jobStep: number;
}

export interface Cards {
  readonly cards: Card[];
  /** The numbers of the lines of job control. */
  readonly jobLines: number[];
}

const lineCharactersMax = 4096;

function contentOf(raw: string): string {
  const line = raw.trimEnd();
  const isNumbered = line.length === 80 && /^[A-Z\d]{4}\d{4}$/i.test(line.slice(72));
  const isApart = line.length <= 80 && line.slice(70, 72) === "  ";
  return (isNumbered || isApart ? line.slice(0, 72) : line.replace(/(^|\s\s|\t)\d{8}$/, ""))
    .replace(/\s/g, " ")
    .replace(/[‘’]/g, "'")
    .trim()
    .replace(/^\d{4,8} *(?=ADA|[/*]|$)/i, "");
}

/** Sets comments and job control aside. */
export function readCards(text: string, faults: InputError[]): Cards {
  const result: Cards = { cards: [], jobLines: [] };
  let jobStep = 0;
  let isOtherData = false;
  for (const [index, raw] of text
    .replace(/^\ufeff/, "")
    .split(/\r\n|\r|\n/)
    .entries()) {
    const line = index + 1;
    const fault = (reason: string): number => faults.push(new InputError(reason, { line }));
    if (raw.length > lineCharactersMax) {
      fault(`a line may have ${lineCharactersMax} characters`);
      continue;
    }
    const content = contentOf(raw);
    // Ctrl-Z ends a file that came by way of DOS.
    if (content === "" || content === "\x1a" || content.startsWith("*")) continue;
    const [, utility, rest = ""] = /^(ADA[A-Z]{3})(?: +(.*))?$/i.exec(content) ?? [];
    if (utility) result.cards.push({ line, utility: utility.toUpperCase(), text: rest, jobStep });
    else if (content.startsWith("/")) {
      result.jobLines.push(line);
      if (content.startsWith("//*")) continue;
      if (/^\/\/\S* +EXEC\b/i.test(content)) jobStep++;
      const [, name = "", source = ""] = /^\/\/(\S*) +DD +(\S+)/i.exec(content) ?? [];
      const isInStream = /^(\*|DATA\b)/i.test(source);
      isOtherData = isInStream && name !== "" && !/(KARTE|CARD)$/i.test(name);
      if (/KARTE$/i.test(name) && !isInStream && !/^DUMMY/i.test(source))
        fault("this step's statements are in a data set; put them here, after DD *");
    } else if (isOtherData) result.jobLines.push(line);
    else fault("a statement starts with a utility's name, such as ADADBS, and a comment with *");
  }
  return result;
}

const keywordPattern = /^[A-Z]\w*/i;
const quotedValue = /^(X ?)?'((?:[^']|'')*)'(?!')/i;
/** A list goes on with a number or an empty place; a word after a comma is the next keyword. */
const plainValue = /^[^ ,'=]*(?:,+ ?\d[^ ,'=]*)*/;
const nextParameter = /^(?:[A-Z]\w* *=|[A-Z]\w*(?:,|$| {2})|(?:TEST|NOUSERABEND)\b)/i;
const strayParameter = /^(?:[A-Z]\w*=|TEST$|,|-? ?\d[\d, -]*$)/i;

/** The parameters of one card. A blank ends them, unless a comma is before it and a parameter after it. */
export function itemsOf(text: string, line: number): Item[] {
  const items: Item[] = [];
  const isNearSecret = /PAS+W|\bCODE/i.test(text);
  const fail = (reason: string): never => {
    throw new InputError(reason, { line });
  };
  for (let rest = text; rest !== ""; ) {
    const place = items.length === 0 ? "at the start" : `after parameter ${items.length}`;
    const keyword = keywordPattern.exec(rest)?.[0].toUpperCase() ?? fail(`a keyword is missing ${place}`);
    rest = rest.slice(keyword.length);
    const [equals] = /^ *= */.exec(rest) ?? [];
    if (equals === undefined) items.push({ line, keyword, isNearSecret });
    else {
      rest = rest.slice(equals.length);
      const quoted = quotedValue.exec(rest);
      if (!quoted && /^(X ?)?'/i.test(rest)) fail(`the value of ${keyword} lacks its closing apostrophe`);
      const written = (quoted ?? plainValue.exec(rest))?.[0] || fail(`${keyword} lacks its value`);
      if (!quoted && equals.endsWith("  ")) fail(`${keyword} lacks its value`);
      const value = quoted ? (quoted[2] ?? "").replaceAll("''", "'") : written.replaceAll(" ", "");
      items.push({ line, keyword, value, isHex: Boolean(quoted?.[1]) });
      rest = rest.slice(written.length);
    }
    const [gap = ""] = /^,* */.exec(rest) ?? [];
    rest = rest.slice(gap.length);
    if (rest === "" || gap.endsWith(",") || (gap.startsWith(",") && nextParameter.test(rest))) continue;
    if (gap === "") fail(`a comma or a pair of apostrophes is missing in parameter ${items.length}`);
    if (strayParameter.test(rest))
      fail(
        `what follows the blank after parameter ${items.length} may be a comment or more parameters; put a comma in place of the blank, or * after it`,
      );
    break;
  }
  return items;
}
