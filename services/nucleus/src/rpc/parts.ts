import type { Nucleus } from "../nucleus.ts";
import type { EndedState } from "../operator/ended.ts";
import type { Directory } from "./directory.ts";

/** What the listeners serve. They open before there is a nucleus. */
export interface Parts {
  database: number;
  nucleus(): Nucleus | undefined;
  directory: Directory;
  ended: EndedState;
}
