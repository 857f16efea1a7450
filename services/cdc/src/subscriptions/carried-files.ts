import type { Subscription } from "@inverta/catalog";

/** The files whose records a reader of its stream could meet, now or after a change that is waiting. */
export function carriedFilesOf(
  { files, carriedFiles }: Subscription,
  added: readonly number[] = [],
): number[] {
  return [...new Set([...files, ...carriedFiles, ...added])];
}
