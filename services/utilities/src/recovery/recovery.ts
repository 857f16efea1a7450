import type { Parts } from "../parts.ts";
import type { Catalogue } from "./catalogue.ts";
import type { Plog } from "./plog.ts";
import type { SaveFolder } from "./save/save-folder.ts";

/** What the recovery utilities work with. */
export interface Recovery extends Parts {
  plog: Plog;
  folder: SaveFolder;
  catalogue: Catalogue;
}

/** "1 record", "1,107 records". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}
