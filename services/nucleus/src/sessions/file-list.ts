import { type AccessList, type FileUsage, Response, ResponseError } from "@inverta/call";

/** Each usage includes those before it. */
const strength: Record<FileUsage, number> = { ACC: 0, UPD: 1, EXU: 2, EXF: 3 };

/** The files that an OP named, and what the session may do. */
export class FileList {
  readonly usages = new Map<number, FileUsage>();
  /** ACC alone: no holds, updates, ET or BT. */
  readonly accessOnly: boolean;
  /** Only the named files may be used. */
  readonly restricted: boolean;

  constructor(items: readonly AccessList[], restricted: boolean) {
    for (const { usage, files } of items) {
      for (const file of files) {
        if (strength[usage] >= strength[this.usages.get(file) ?? "ACC"]) this.usages.set(file, usage);
      }
    }
    this.accessOnly = items.length > 0 && items.every(({ usage }) => usage === "ACC");
    this.restricted = restricted;
  }

  /** Throws unless the session may use the file in this way. */
  check(file: number, updating: boolean): void {
    const usage = this.usages.get(file);
    if (this.restricted && usage === undefined) {
      throw new ResponseError(Response.fileUnavailable, `file ${file} is not in the list given to OP`, {
        subcode: 8,
      });
    }
    if (updating && (this.accessOnly || (this.restricted && usage === "ACC"))) {
      throw new ResponseError(Response.updateNotAllowed, `OP opened file ${file} for access only`);
    }
  }
}

export function isExclusive(usage: FileUsage | undefined): boolean {
  return usage === "EXU" || usage === "EXF";
}

/** Whether two sessions cannot use one file in these two ways. */
export function usagesConflict(a: FileUsage, b: FileUsage): boolean {
  const [weaker, stronger] = strength[a] < strength[b] ? [a, b] : [b, a];
  return stronger === "EXF" || (stronger === "EXU" && weaker !== "ACC");
}
