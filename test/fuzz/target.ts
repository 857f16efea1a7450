import { inspect } from "node:util";
import { Random } from "@inverta/demo-data";
import { InputError } from "@inverta/encoding";
import { mutate } from "./mutate.ts";

/** A parser, with what first uses its result. */
export interface Target {
  /** Valid input. */
  samples: readonly (string | Uint8Array)[];
  read(input: Buffer): unknown;
  /** Whether this is the parser's own error. By default, that is an InputError. */
  isRefusal?(error: unknown): boolean;
}

export type Targets = Record<string, Target>;

/** The input of each seed. */
export function inputsOf({ samples }: Target): (seed: number) => Buffer {
  const texts = samples.map((sample) => Buffer.from(sample).toString("latin1"));
  return (seed) => mutate(texts, Random.forKey(seed));
}

/** Rejects with any error that is not a refusal. */
export async function outcomeOf(target: Target, input: Buffer): Promise<"read" | "refused"> {
  try {
    await target.read(input);
    return "read";
  } catch (error) {
    if (target.isRefusal?.(error) ?? error instanceof InputError) return "refused";
    throw new Error(`${inspect(error).slice(0, 900)}\nfor ${inspect(input.toString("latin1", 0, 600))}`);
  }
}
