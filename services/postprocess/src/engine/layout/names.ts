export interface NameRules {
  readonly lengthMax: number;
  readonly separator: string;
  /** Turns any text into what the language allows. */
  clean(text: string): string;
}

/** Gives each name out once, whatever its case. */
export class NameGiver {
  readonly #rules: NameRules;
  readonly #taken = new Set<string>();

  constructor(rules: NameRules, taken: readonly string[] = []) {
    this.#rules = rules;
    for (const name of taken) this.#taken.add(name.toUpperCase());
  }

  /** The stem is cut to make room for the suffixes. On a clash `key`, the short name, tells the two apart. */
  give(stem: string, key: string, suffixes: readonly (string | number)[] = []): string {
    const { lengthMax, separator, clean } = this.#rules;
    for (let attempt = 0; ; attempt++) {
      const mark = attempt === 0 ? [] : [attempt === 1 ? key : `${key}X${attempt}`];
      const ending = [...mark, ...suffixes].map((part) => separator + clean(String(part))).join("");
      let start = (clean(stem) || clean(key)).slice(0, lengthMax - ending.length);
      if (Number.isFinite(lengthMax) && start.endsWith(separator)) start = start.slice(0, -1);
      const name = start + ending;
      if (this.#taken.has(name.toUpperCase())) continue;
      this.#taken.add(name.toUpperCase());
      return name;
    }
  }
}

/** For formats that take any text as a name. */
export const anyName: NameRules = {
  lengthMax: Number.POSITIVE_INFINITY,
  separator: "_",
  clean: (text) => text,
};

/** ASCII letters and digits, with one separator for each run of anything else. */
export function plainWords(text: string, separator: string): string {
  const words = text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toUpperCase()
    .match(/[A-Z\d]+/g);
  return words?.join(separator) ?? "";
}
