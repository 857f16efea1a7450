import { note } from "./output.ts";

const intervalMs = 5000;

/** Runs `work`, and says every few seconds how far it has come, so a short run stays silent. */
export async function withProgress<Result>(
  describe: () => string,
  work: () => Promise<Result>,
): Promise<Result> {
  const timer = setInterval(() => note(describe()), intervalMs).unref();
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}

/** "1 record", "1,107 records". */
export function counted(count: number | bigint, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${Number(count) === 1 ? "" : "s"}`;
}
