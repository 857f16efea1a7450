import { fileNumberMax } from "@inverta/catalog";
import { parseCondition, parseObject } from "./parse-condition.ts";
import { parseTime } from "./parse-time.ts";
import { faultAt, Tokens } from "./scanner.ts";
import type {
  Display,
  DisplayItem,
  Instruction,
  Selection,
  SelectionKind,
  Statements,
} from "./statements.ts";

/** Each with its lowest value, highest value and default. */
const globals = { LS: [1, 132, 80], PS: [2, 999, 60], NIF: [1, 200, 20] } as const;
/** They size tables, which grow as needed here. */
const tableSizes = ["LPV", "LST", "LWP", "MAXLOGRECLEN", "NCFLD", "NCUPD", "NF", "NU", "NV"];
const outputWords = ["DISPLAY", "OUTPUT", "NEWPAGE", "SKIP"] as const;
const wordsAfterDisplay = [...outputWords, "IF", "THEN", "ELSE", "DOEND", "END", "IGNORE", "SELECT"];
const skippedLinesMax = 999;

/** Throws an InputError with the line and column of the first fault. */
export function parseStatements(text: string): Statements {
  return new Parser(new Tokens(text)).statements();
}

/** Where an instruction stands. */
interface Nesting {
  readonly depth: number;
  readonly underChanges: boolean;
}

class Parser {
  readonly #tokens: Tokens;
  readonly #globals = new Map<string, number>();
  readonly #outputs = new Set<number>();

  constructor(tokens: Tokens) {
    this.#tokens = tokens;
  }

  statements(): Statements {
    const tokens = this.#tokens;
    let test = false;
    // Every image names its FDT, so FDTINPUT has nothing to add.
    for (let word = tokens.expect("SELECT", "SET", "TEST", "FDTINPUT"); word !== "SELECT"; ) {
      if (word === "TEST") test = true;
      if (word === "SET") this.#setGlobals();
      word = tokens.expect("SELECT", "SET", "TEST", "FDTINPUT");
    }
    const selections = [this.#selection()];
    while (tokens.peek().kind !== "end") {
      if (tokens.at("SET", "TEST"))
        throw faultAt(tokens.peek(), "TEST and SET GLOBALS must come before the first SELECT");
      tokens.expect("SELECT");
      selections.push(this.#selection());
    }
    const odd = selections.find(({ file }) => (file === undefined) !== (selections[0]?.file === undefined));
    if (odd) throw faultAt(odd.filePlace, "one run cannot select both FROM FILE and FROM USER");
    const outputs = [...this.#outputs].sort((left, right) => left - right);
    return { test, lineSize: this.#global("LS"), pageSize: this.#global("PS"), selections, outputs };
  }

  #global(name: keyof typeof globals): number {
    return this.#globals.get(name) ?? globals[name][2];
  }

  #setGlobals(): void {
    const tokens = this.#tokens;
    tokens.expect("GLOBALS");
    do {
      const name = tokens.accept("LS", "PS", "NIF");
      if (name) {
        tokens.expect("=");
        this.#globals.set(
          name,
          tokens.wholeNumber(`for ${name} a number`, globals[name][0], globals[name][1]),
        );
      } else if (!tokens.accept("NOUSERABEND")) {
        if (!tokens.accept(...tableSizes)) tokens.expected("a global parameter such as LS, PS or NIF");
        tokens.expect("=");
        if (!/^\d+K?$/i.test(tokens.peek().text)) tokens.expected("a size");
        tokens.take();
      }
    } while (tokens.peek().kind !== "end" && !tokens.at("SELECT", "SET", "TEST", "FDTINPUT"));
  }

  #selection(): Selection {
    const tokens = this.#tokens;
    const kind = this.#kind();
    tokens.accept("RECORDS");
    const fromUser = tokens.accept("FROM", "IN") === "FROM" && tokens.at("USER");
    if (!fromUser) tokens.accept("FILE");
    const filePlace = tokens.peek();
    const file = fromUser
      ? void tokens.take()
      : tokens.wholeNumber("FROM USER or a file number", 0, fileNumberMax);
    tokens.accept("FDTINPUT");
    const fromMicros = tokens.accept("STARTING") && tokens.expect("FROM") ? parseTime(tokens).start : 0;
    const ending = tokens.peek();
    const untilMicros =
      tokens.accept("ENDING") && tokens.expect("AT") ? parseTime(tokens).end : Number.POSITIVE_INFINITY;
    if (untilMicros < fromMicros) throw faultAt(ending, "the end lies before the start");
    const filter = tokens.accept("WITH") && parseCondition(tokens, parseObject(tokens));
    const instructions: Instruction[] = [];
    do {
      if (!tokens.at(...outputWords, "IF")) {
        tokens.expected(
          `DISPLAY, OUTPUT, NEWPAGE, SKIP${instructions.length > 0 ? ", IF or END" : " or IF"}`,
        );
      }
      instructions.push(...this.#branch({ depth: 0, underChanges: false }));
    } while (!tokens.accept("END"));
    return { kind, file, filePlace, fromMicros, untilMicros, filter, instructions };
  }

  #kind(): SelectionKind {
    const tokens = this.#tokens;
    const word = tokens.accept("BEFORE", "AFTER");
    if (word && tokens.expect("IMAGE", "IMAGES")) return word === "BEFORE" ? "BI" : "AI";
    return (
      tokens.accept("ALL", "BI", "AI", "NEW", "DELETED", "NEWDEL", "UPDATED") ??
      tokens.expected("ALL, BEFORE IMAGE, AFTER IMAGE, NEW, DELETED, NEWDEL or UPDATED")
    );
  }

  #branch(nesting: Nesting): Instruction[] {
    const tokens = this.#tokens;
    if (tokens.at("IF")) return [this.#if(nesting)];
    if (tokens.accept("IGNORE")) return [];
    if (!tokens.accept("DO"))
      return [this.#output(nesting, "DISPLAY, OUTPUT, NEWPAGE, SKIP, IF, DO or IGNORE")];
    const group: Instruction[] = [];
    do {
      if (tokens.at("IF", "DO"))
        throw faultAt(tokens.peek(), "a DO group cannot hold an IF or another DO group");
      group.push(
        this.#output(nesting, `DISPLAY, OUTPUT, NEWPAGE${group.length > 0 ? ", SKIP or DOEND" : " or SKIP"}`),
      );
    } while (!tokens.accept("DOEND"));
    return group;
  }

  /** An ELSE belongs to the nearest IF that has none. */
  #if({ depth, underChanges }: Nesting): Instruction {
    const tokens = this.#tokens;
    const start = tokens.take();
    if (depth >= this.#global("NIF")) {
      throw faultAt(
        start,
        `more than ${this.#global("NIF")} IF statements are nested; NIF can allow up to ${globals.NIF[1]}`,
      );
    }
    const object = parseObject(tokens);
    const test = tokens.accept("CHANGES")
      ? ({ kind: "ifChanges", object } as const)
      : ({ kind: "if", condition: parseCondition(tokens, object) } as const);
    const inner = { depth: depth + 1, underChanges: underChanges || test.kind === "ifChanges" };
    tokens.expect("THEN");
    const whenTrue = this.#branch(inner);
    return { ...test, whenTrue, whenFalse: tokens.accept("ELSE") ? this.#branch(inner) : [] };
  }

  #output(nesting: Nesting, expected: string): Instruction {
    const tokens = this.#tokens;
    const word = tokens.accept(...outputWords) ?? tokens.expected(expected);
    if (word === "DISPLAY") return this.#display(nesting);
    if (word === "NEWPAGE") return { kind: "newPage" };
    if (word === "SKIP") {
      const lines = tokens.wholeNumber("a number of lines", 1, skippedLinesMax);
      tokens.accept("LINE", "LINES");
      return { kind: "skip", lines };
    }
    const needsLayout = tokens.accept("WITH");
    if (tokens.at("SPANREC")) {
      throw faultAt(
        tokens.peek(),
        "SPANREC is not supported, since the layout of its SELH and SELC headers is not published",
      );
    }
    const option = needsLayout ? tokens.expect("LOGINFO", "EXTENDED") : tokens.accept("LOGINFO", "EXTENDED");
    tokens.accept("TO");
    const { kind, text } = tokens.peek();
    if (kind !== "word" || !/^EXPA([1-9]|1\d|20)$/i.test(text))
      tokens.expected("EXPA1 to EXPA20, with no leading zero");
    const output = Number(tokens.take().text.slice("EXPA".length));
    this.#outputs.add(output);
    return {
      kind: "output",
      layout: option === "LOGINFO" ? "loginfo" : option ? "extended" : "plain",
      output,
    };
  }

  #display({ underChanges }: Nesting): Display {
    const tokens = this.#tokens;
    const items: DisplayItem[] = [];
    let images: Display["images"];
    let header = true;
    for (let token = tokens.peek(); !tokens.at(...wordsAfterDisplay); token = tokens.peek()) {
      const choice = tokens.accept("BEFORE", "BOTH");
      if (choice) {
        if (!underChanges) throw faultAt(token, `${choice} can stand only within an IF that tests CHANGES`);
        if (images) throw faultAt(token, "a DISPLAY can have only one of BEFORE and BOTH");
        images = choice;
      } else if (tokens.accept("NOHEADER")) header = false;
      else if (token.kind === "text") items.push({ kind: "text", text: tokens.take().text });
      else if (tokens.accept("ALL")) items.push({ kind: "all", hex: Boolean(tokens.accept("HEX")) });
      else if (token.kind !== "word") break;
      else {
        const kind = tokens.accept("COUNT") ? "count" : "value";
        items.push({ kind, object: parseObject(tokens), hex: Boolean(tokens.accept("HEX")) });
      }
    }
    if (items.length === 0) tokens.expected("something to display");
    return { kind: "display", items, images, header };
  }
}
