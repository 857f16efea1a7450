import type { Parts } from "../parts.ts";

/** One request's sender, and the means to act for them. */
export interface User extends Parts {
  readonly token: string;
  /** Aborts when they stop waiting. */
  readonly left: AbortSignal;
}
