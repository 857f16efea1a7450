// A module of its own, since a bundle gives a CommonJS package no named exports when it is imported on demand.
import { createAccount, fromSeed } from "@nats-io/nkeys";

export function newAccountSeed(): string {
  return Buffer.from(createAccount().getSeed()).toString();
}

export function publicKeyOf(seed: string): string {
  return fromSeed(Buffer.from(seed)).getPublicKey();
}
