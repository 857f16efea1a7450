import type { Logger } from "@inverta/service";
import type { Peers } from "./peers.ts";
import type { SignIn } from "./sign-in.ts";

export interface Parts {
  readonly peers: Peers;
  readonly signIn: SignIn;
  readonly natsUrl: string;
  readonly log: Logger;
  /** Aborts when the service stops. */
  readonly signal: AbortSignal;
}
