import { Right } from "@inverta/api/access/v1/right";
import type { Grant, Role } from "@inverta/catalog";
import type { FileId } from "./caller.ts";

export const grantedRights: Readonly<Record<Grant["right"], Right>> = {
  read: Right.READ,
  hold: Right.HOLD,
  update: Right.UPDATE,
  operate: Right.OPERATE,
  administer: Right.ADMINISTER,
};

export const builtInRoles: readonly Role[] = [
  { name: "reader", grants: [{ right: "read" }] },
  { name: "writer", grants: [{ right: "read" }, { right: "hold" }, { right: "update" }] },
  { name: "operator", grants: [{ right: "operate" }] },
  { name: "administrator", grants: [{ right: "administer" }] },
];

export function isGrantedByFile(right: Right): boolean {
  return right === Right.READ || right === Right.HOLD || right === Right.UPDATE;
}

/** Grants as bit masks, since the nucleus asks at every direct call. */
export class Rights {
  #everywhere = 1 << Right.SIGNED_IN;
  #somewhere = this.#everywhere;
  readonly #databases = new Map<number, { allFiles: number; files: Map<number, number> }>();

  constructor(grants: readonly Grant[]) {
    for (const { right, database, file } of grants) {
      const bits = right === "administer" ? ~0 : 1 << grantedRights[right];
      this.#somewhere |= bits;
      if (database === undefined) {
        this.#everywhere |= bits;
        continue;
      }
      const had = this.#databases.get(database) ?? { allFiles: 0, files: new Map<number, number>() };
      this.#databases.set(database, had);
      if (file === undefined) had.allFiles |= bits;
      else had.files.set(file, (had.files.get(file) ?? 0) | bits);
    }
  }

  may(right: Right, file?: FileId): boolean {
    const bit = 1 << right;
    if (this.#everywhere & bit) return true;
    if (file === undefined) return (this.#somewhere & bit) !== 0;
    const had = this.#databases.get(file.database);
    return had !== undefined && ((had.allFiles | (had.files.get(file.file) ?? 0)) & bit) !== 0;
  }
}
