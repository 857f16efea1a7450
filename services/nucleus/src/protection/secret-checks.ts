import { hash } from "node:crypto";
import { Response, ResponseError } from "@inverta/call";
import { OneAtATime } from "@inverta/service";
import { LRUCache } from "lru-cache";

const rememberedMax = 10_000;
const waitingMax = 100;

/**
 * Checking a password or cipher code takes a tenth of a second, so each is checked once. Checks take turns,
 * which also limits how fast anyone can guess.
 */
export class SecretChecks<Outcome extends object> {
  readonly #known = new LRUCache<string, Outcome>({ max: rememberedMax });
  readonly #pending = new Map<string, Promise<Outcome>>();
  readonly #turns = new OneAtATime();

  outcomeOf(salt: string, secret: string, check: () => Promise<Outcome>): Outcome | Promise<Outcome> {
    const key = hash("sha256", `${salt}\0${secret}`, "base64");
    const outcome = this.#known.get(key) ?? this.#pending.get(key);
    if (outcome) return outcome;
    if (this.#pending.size >= waitingMax)
      throw new ResponseError(
        Response.securityViolation,
        "too many passwords and cipher codes wait to be checked; try again",
      );
    const checking = this.#turns
      .run(check)
      .then((checked) => {
        this.#known.set(key, checked);
        return checked;
      })
      .finally(() => this.#pending.delete(key));
    this.#pending.set(key, checking);
    return checking;
  }
}
