import { readFile } from "node:fs/promises";
import { Option } from "commander";
import { UsageError } from "./failure.ts";

const secretBytesMax = 8;

/** Gives `cipherCodeFile`. Secrets are not arguments, which other users of the machine could read. */
export function cipherCodeOption(
  description = "a file with the cipher code; default INVERTA_CIPHER_CODE (CODE)",
): Option {
  return new Option("--cipher-code-file <path>", description);
}

/** Empty if there is none. */
export async function cipherCodeOf({
  cipherCodeFile,
}: {
  cipherCodeFile?: string | undefined;
}): Promise<string> {
  const code = cipherCodeFile ? await secretIn(cipherCodeFile) : (process.env.INVERTA_CIPHER_CODE ?? "");
  return code || cipherCodeFile ? checked(code, "a cipher code") : "";
}

/** From a file, or with - from standard input. */
export async function secretIn(path: string): Promise<string> {
  const bytes = path === "-" ? Buffer.concat(await process.stdin.toArray()) : await readFile(path);
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes).trim();
}

export function checked(secret: string, what: string): string {
  if (/^[ -~]+$/.test(secret) && secret.length <= secretBytesMax) return secret.trimEnd();
  throw new UsageError(`${what} has 1 to ${secretBytesMax} printable ASCII characters`);
}
