import { randomBytes } from "node:crypto";

/** Hexadecimal, so it needs no quoting in a URL or a configuration file. */
export function generateSecret(): string {
  return randomBytes(24).toString("hex");
}
