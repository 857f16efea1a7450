import { type DerivedDefinition, type Fdt, type FieldDefinition, optionTexts } from "../model.ts";
import { noteAt } from "../source-text.ts";
import { deckParameters } from "./deck-reader.ts";
import { deletedMark, lowerCaseDirective } from "./statement.ts";

/** Column 72 and those after it are not a utility's. */
const cardColumns = 71;
const openSystemsOptions = ["HF", "TR", "PF", "HE"];
const sourceKeywords = { sub: "SUBDE", super: "SUPDE", subfield: "SUBFN", superfield: "SUPFN" };

/** Breaks after a comma between items. FORMAT goes on by repeating its keyword, a definition after a minus. */
function cards(keyword: string, value: string, comment = ""): string[] {
  const [ending, next] = keyword === "FORMAT" ? ["'", "ADACMP FORMAT='"] : ["-'", "ADACMP       '"];
  const lines: string[] = [];
  let card = `ADACMP ${keyword}='`;
  for (const item of value.split(/(?<=,)(?![^(]*\))/)) {
    if (card.length + item.length + ending.length + comment.length > cardColumns) {
      lines.push(card + ending);
      card = next;
    }
    card += item;
  }
  return [...lines, `${card}'${comment}`];
}

class DeckWriter {
  readonly notes: string[] = [];

  field(field: FieldDefinition): string[] {
    const { level, name, length, format, deleted } = field;
    if (format === "F" && length === 1) this.#note(name, "a mainframe has no F field of 1 byte; change it");
    const size = format ? [length, format] : [];
    const items = [`0${level}`, name, ...size, ...this.#options(name, optionTexts(field))];
    return cards("FNDEF", items.join(","), deleted ? ` ${deletedMark}` : "");
  }

  derived(derived: DerivedDefinition): string[] {
    const { name } = derived;
    if (derived.kind === "phonetic") return cards("PHONDE", `${name}(${derived.parent})`);
    if (derived.kind === "constraint" || (derived.kind === "collation" && derived.exit === undefined)) {
      this.#note(name, `a mainframe has no such ${derived.kind}; it is left out`);
      return [];
    }
    const options = this.#options(name, derived.options);
    if (derived.kind === "collation")
      return cards("COLDE", `${[derived.exit, name, ...options].join(",")}=${derived.parent}`);
    if (derived.kind === "hyper") {
      const head = [derived.exit, name, derived.length, derived.format, ...options];
      return cards("HYPDE", `${head.join(",")}=${derived.parents.join(",")}`);
    }
    if (derived.format) this.#note(name, `format ${derived.format} is left out, as the parents decide it`);
    const parts = derived.parts.map(({ parent, from, to }) => `${parent}(${from},${to})`);
    return cards(sourceKeywords[derived.kind], `${[name, ...options].join(",")}=${parts.join(",")}`);
  }

  #options(name: string, options: readonly string[]): string[] {
    const foreign = options.filter((option) => openSystemsOptions.includes(option));
    for (const option of foreign) this.#note(name, `a mainframe has no option ${option}; it is left out`);
    return options.filter((option) => !foreign.includes(option));
  }

  #note(field: string, text: string): void {
    this.notes.push(noteAt({ field }, text));
  }
}

function parameterCards({ parameters = {} }: Fdt): string[] {
  return deckParameters.flatMap((keyword) => {
    const value = parameters[keyword];
    if (value === undefined) return [];
    if (keyword === "FORMAT" || keyword === "TZ") return cards(keyword, value);
    return `ADACMP ${keyword}${value === "" ? "" : `=${value}`}`;
  });
}

/** ADACMP's cards, without JCL. The notes say what only open systems have. */
export function formatDeck(fdt: Fdt): { text: string; notes: string[] } {
  const writer = new DeckWriter();
  const hasLowerCase = [...fdt.fields, ...fdt.derived].some(({ name }) => /[a-z]/.test(name));
  const lines = [
    ...(hasLowerCase ? [`* ${lowerCaseDirective}`] : []),
    "ADACMP COMPRESS",
    ...parameterCards(fdt),
    ...fdt.fields.flatMap((field) => writer.field(field)),
    ...fdt.derived.flatMap((derived) => writer.derived(derived)),
  ];
  return { text: `${lines.join("\n")}\n`, notes: writer.notes };
}
