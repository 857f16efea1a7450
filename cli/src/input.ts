import { open } from "node:fs/promises";

/** Each chunk of an upload is a message, whose cost hardly depends on its size. */
const chunkBytes = 512 * 1024;

/** A file's bytes, or for `-` those of standard input. A file that cannot be read fails here, by name. */
export async function openInput(path: string): Promise<AsyncIterable<Uint8Array>> {
  if (path === "-") return process.stdin;
  const file = await open(path);
  if (!(await file.stat()).isDirectory()) return file.createReadStream({ highWaterMark: chunkBytes });
  await file.close();
  throw new Error(`${path} is a folder, not a file`);
}

/** A read that waits for standard input would otherwise outlast an interruption. */
export function endInputOn(signal: AbortSignal): void {
  signal.addEventListener("abort", () => process.stdin.on("error", () => {}).destroy(signal.reason));
}
