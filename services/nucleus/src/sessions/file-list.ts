import { type AccessList, type Edition, type FileUsage, Response, ResponseError } from "@inverta/call";

/** Each usage includes those before it. */
const strength: Record<FileUsage, number> = { ACC: 0, UPD: 1, EXU: 2, EXF: 3 };

/**
 * - access-only: ACC alone; no holds, updates, ET or BT
 * - exclusive: EXU or EXF without UPD; needs no holds, and each update commits by itself
 */
export type UserType = "access-only" | "et" | "exclusive-et" | "exclusive";

/** The files that an OP named or that the session has used since, and what it may do with them. */
export class FileList {
  /** As OP named them. */
  readonly usages = new Map<number, FileUsage>();
  readonly userType: UserType;
  /** Only the named files may be used. */
  readonly #restricted: boolean;
  readonly #joined = new Map<number, FileUsage>();

  constructor(lists: readonly AccessList[], restricted: boolean) {
    for (const { usage, files } of lists) {
      for (const file of files) this.usages.set(file, stronger(usage, this.usages.get(file)));
    }
    const updates = lists.length === 0 || lists.some(({ usage }) => usage === "UPD");
    if (lists.some(({ usage }) => isExclusive(usage))) this.userType = updates ? "exclusive-et" : "exclusive";
    else this.userType = updates ? "et" : "access-only";
    this.#restricted = restricted;
  }

  files(): number[] {
    return [...new Set([...this.usages.keys(), ...this.#joined.keys()])];
  }

  usageOf(file: number): FileUsage | undefined {
    const joined = this.#joined.get(file);
    return joined ? stronger(joined, this.usages.get(file)) : this.usages.get(file);
  }

  /** Throws unless the session may use the file in this way. Otherwise the file joins the list. */
  use(file: number, updating: boolean, edition: Edition): void {
    const usage = this.usages.get(file);
    if (this.#restricted && usage === undefined) {
      throw new ResponseError(Response.fileUnavailable, `file ${file} is not in the list given to OP`, {
        subcode: 8,
      });
    }
    const namedForAccess = usage === "ACC" && (this.#restricted || edition === "mainframe");
    if (updating && (this.userType === "access-only" || namedForAccess)) {
      throw new ResponseError(Response.updateNotAllowed, `OP opened file ${file} for access only`);
    }
    if (updating || !this.#joined.has(file)) this.#joined.set(file, updating ? "UPD" : "ACC");
  }
}

export function isExclusive(usage: FileUsage | undefined): boolean {
  return usage === "EXU" || usage === "EXF";
}

/** Whether two sessions cannot use one file in these two ways. */
export function usagesConflict(a: FileUsage, b: FileUsage): boolean {
  const strongest = stronger(a, b);
  return strongest === "EXF" || (strongest === "EXU" && a !== "ACC" && b !== "ACC");
}

function stronger(a: FileUsage, b: FileUsage = "ACC"): FileUsage {
  return strength[a] >= strength[b] ? a : b;
}
