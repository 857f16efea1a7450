import { Code, ConnectError } from "@connectrpc/connect";
import { Right } from "@inverta/api/access/v1/right";
import type { Role } from "@inverta/catalog";
import type { Caller, FileId } from "./caller.ts";
import { Rights } from "./rights.ts";

/** One token in this process. Its rights follow the catalog, so whoever holds it never has old ones. */
export class Identity implements Caller {
  readonly name: string;
  #roles: readonly Role[] = [];
  /** Undefined once the token has ended. */
  #rights: Rights | undefined = new Rights([]);
  #ending: string | undefined;
  #guarded: readonly FileId[] = [];
  readonly #watchers = new Set<() => void>();

  constructor(name: string, roles: readonly Role[] = []) {
    this.name = name;
    this.setRoles(roles);
  }

  get roles(): readonly Role[] {
    return this.#roles;
  }

  /** What its calls fail with once it has been revoked or has expired. */
  get refusal(): ConnectError | undefined {
    if (this.#ending === undefined) return undefined;
    return new ConnectError(`the token ${this.name} ${this.#ending}`, Code.Unauthenticated);
  }

  may(right: Right, file?: FileId): boolean {
    const isGuarded = right === Right.READ && file && this.#guarded.some((guarded) => covers(file, guarded));
    return this.#rights?.may(isGuarded ? Right.ADMINISTER : right, file) ?? false;
  }

  isKeptOutByGuard(file: FileId): boolean {
    return this.#rights?.may(Right.READ, file) === true && !this.may(Right.READ, file);
  }

  /** From now on, reading these files needs the right to administer. */
  setGuarded(files: readonly FileId[]): void {
    if (files === this.#guarded) return;
    this.#guarded = files;
    this.#change(this.#rights, this.#ending);
  }

  /** Calls `watcher` after each change of its rights, and returns the function that stops that. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  setRoles(roles: readonly Role[]): void {
    this.#roles = roles;
    this.#change(new Rights(roles.flatMap(({ grants }) => grants)), undefined);
  }

  end(how: "has been revoked" | "has expired"): void {
    if (how !== this.#ending) this.#change(undefined, how);
  }

  #change(rights: Rights | undefined, ending: string | undefined): void {
    this.#rights = rights;
    this.#ending = ending;
    for (const watcher of [...this.#watchers]) watcher();
  }
}

function covers({ database, file }: FileId, other: FileId): boolean {
  return (!database || database === other.database) && (!file || file === other.file);
}
