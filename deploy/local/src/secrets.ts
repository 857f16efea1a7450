import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

/** Hexadecimal, so it needs no quoting in a URL or a configuration file. */
export function generateSecret(): string {
  return randomBytes(24).toString("hex");
}

export function readSecret(file: string): string {
  return readFileSync(file, "utf8").trim();
}

/** The secret in a file, generated the first time. It is on disk before anything is locked with it. */
export function keptSecret(file: string, generate = generateSecret): string {
  const kept = existsSync(file) ? readSecret(file) : "";
  if (kept) return kept;
  const secret = generate();
  writeFileSync(file, secret, { mode: 0o600, flush: true });
  return secret;
}
