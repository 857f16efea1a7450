import { Response, ResponseError, RoutingSubcode } from "@inverta/call";
import type { TranslationRule } from "@inverta/catalog";

export interface Target {
  database: number;
  file: number;
}

/** Of a page or a category. */
export const NAME = /^[\w-]{1,32}$/;
export const DEFAULT_PAGE = "DEFAULT";
/** Every session has it beside its own pages. */
const MANDATORY_PAGE = "MANDATORY";
export const PAGES_MAX = 8;

const bySource = new WeakMap<readonly TranslationRule[], Map<number, TranslationRule[]>>();

function rulesFor(rules: readonly TranslationRule[], database: number): TranslationRule[] | undefined {
  let grouped = bySource.get(rules);
  if (!grouped) {
    grouped = Map.groupBy(rules, (rule) => rule.database);
    bySource.set(rules, grouped);
  }
  return grouped.get(database);
}

export function isTranslated(rules: readonly TranslationRule[], database: number): boolean {
  return rules.length > 0 && rulesFor(rules, database) !== undefined;
}

/** One session's view of the rules. */
export class Translation {
  /** The session takes a new generation only while it has nothing open. */
  rules: readonly TranslationRule[] = [];
  category = "";
  pages: readonly string[] = [DEFAULT_PAGE];
  readonly #overrides = new Map<string, Target>();
  readonly #counts = new WeakMap<TranslationRule, number>();

  get overrideCount(): number {
    return this.#overrides.size;
  }

  concerns(database: number): boolean {
    return this.#overrides.size > 0 || isTranslated(this.rules, database);
  }

  /** File 0 asks where the database as a whole goes. */
  targetOf(source: Target): Target {
    const rule = this.#ruleFor(source);
    const own = rule?.mandatory ? undefined : this.#overrides.get(keyOf(source));
    return own ?? (rule ? { database: rule.targetDatabase, file: rule.targetFile || source.file } : source);
  }

  /** The databases that rules lead to from this one. */
  targetDatabases(database: number): number[] {
    return this.#applicable(database).map(({ targetDatabase }) => targetDatabase);
  }

  /** Throws once the session has made as many calls as the source's rule allows. */
  count(source: Target): void {
    const rule = this.#ruleFor(source);
    if (!rule?.commandsMax) return;
    const count = (this.#counts.get(rule) ?? 0) + 1;
    this.#counts.set(rule, count);
    if (count <= rule.commandsMax) return;
    const message = `the rule for file ${source.file} of database ${source.database} allows a session ${rule.commandsMax} commands`;
    throw new ResponseError(Response.notRouted, message, { subcode: RoutingSubcode.commandLimit });
  }

  /** False if a mandatory rule decides. Without a target, the rules apply again. */
  override(source: Target, target: Target | undefined): boolean {
    if (this.#ruleFor(source)?.mandatory) return false;
    if (target) this.#overrides.set(keyOf(source), target);
    else this.#overrides.delete(keyOf(source));
    return true;
  }

  #applicable(database: number): TranslationRule[] {
    return (rulesFor(this.rules, database) ?? []).filter(
      ({ page, category }) =>
        (!category || category === this.category) && (page === MANDATORY_PAGE || this.pages.includes(page)),
    );
  }

  #ruleFor({ database, file }: Target): TranslationRule | undefined {
    const rank = (a: TranslationRule, b: TranslationRule): number =>
      Number(b.mandatory) - Number(a.mandatory) ||
      b.priority - a.priority ||
      Number(b.file > 0) - Number(a.file > 0) ||
      Number(b.category !== "") - Number(a.category !== "") ||
      this.pages.indexOf(a.page) - this.pages.indexOf(b.page);
    return this.#applicable(database)
      .filter((rule) => rule.file === 0 || rule.file === file)
      .sort(rank)[0];
  }
}

function keyOf({ database, file }: Target): string {
  return `${database}/${file}`;
}
