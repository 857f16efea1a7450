import type { Row } from "./records.ts";

/** One file as Adabas's rules describe it: every user sees every change at once, and holds never wait. */
export class ModelFile {
  readonly rows = new Map<number, Row>();
  topIsn = 0;
  #committedTopIsn = 0;
  readonly #holds = new Map<number, { users: Set<number>; exclusive: boolean }>();
  #steps: { user: number; isn: number; before: Row | undefined; after: Row | undefined }[] = [];

  /** In ISN order. */
  all(): [number, Row][] {
    return [...this.rows].sort(([a], [b]) => a - b);
  }

  canHold(user: number, isn: number, exclusive: boolean): boolean {
    const hold = this.#holds.get(isn);
    return !hold || (!exclusive && !hold.exclusive) || [...hold.users].every((holder) => holder === user);
  }

  hold(user: number, isn: number, exclusive: boolean): void {
    const hold = this.#holds.get(isn) ?? { users: new Set(), exclusive };
    this.#holds.set(isn, { users: hold.users.add(user), exclusive: exclusive || hold.exclusive });
  }

  holds(user: number, isn: number): boolean {
    return this.#holds.get(isn)?.users.has(user) ?? false;
  }

  release(user: number, isn: number): void {
    const hold = this.#holds.get(isn);
    if (hold?.users.delete(user) && hold.users.size === 0) this.#holds.delete(isn);
  }

  hasChanged(user: number, isn?: number): boolean {
    return this.#steps.some((step) => step.user === user && (isn === undefined || step.isn === isn));
  }

  nextIsn(): number {
    let isn = this.topIsn + 1;
    while (this.#holds.has(isn)) isn++;
    return isn;
  }

  /** Whether giving a record this unique value is refused. */
  isDuplicate(user: number, isn: number, value: string): boolean {
    if (value.trim() === "" || this.rows.get(isn)?.AA === value) return false;
    const touched = this.#steps.some(
      ({ user: other, before, after }) =>
        other !== user && before?.AA !== after?.AA && [before?.AA, after?.AA].includes(value),
    );
    return touched || this.rows.values().some(({ AA }) => AA === value);
  }

  change(user: number, isn: number, after: Row | undefined): void {
    this.hold(user, isn, true);
    this.#steps.push({ user, isn, before: this.rows.get(isn), after });
    this.#set(isn, after);
    this.topIsn = Math.max(this.topIsn, isn);
  }

  end(user: number, commits: boolean): void {
    for (const { isn, before } of this.#steps.filter((step) => step.user === user).reverse()) {
      if (commits) this.#committedTopIsn = Math.max(this.#committedTopIsn, isn);
      else this.#set(isn, before);
    }
    this.#steps = this.#steps.filter((step) => step.user !== user);
    for (const isn of this.#holds.keys()) this.release(user, isn);
  }

  restart(): void {
    for (const { user } of this.#steps) this.end(user, false);
    this.#holds.clear();
    this.topIsn = this.#committedTopIsn;
  }

  #set(isn: number, row: Row | undefined): void {
    if (row) this.rows.set(isn, row);
    else this.rows.delete(isn);
  }
}
