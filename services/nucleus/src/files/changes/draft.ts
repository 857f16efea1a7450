import type { CatalogFile } from "@inverta/catalog";

/** What a change makes of the files that it touches, before versions are counted and anything is checked. */
export interface Draft {
  /** By their present numbers. */
  files: ReadonlyMap<number, CatalogFile>;
  detail: string;
  /** Whatever the definitions say. */
  rebuilds?: boolean;
  /** Files that stay as they are, and must not be in a utility's hands meanwhile. */
  others?: readonly number[];
}

export function byNumber(files: readonly CatalogFile[]): Draft["files"] {
  return new Map(files.map((state) => [state.file, state]));
}
