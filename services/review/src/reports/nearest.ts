import { distance } from "fastest-levenshtein";

const COMPARED_CHARACTERS_MAX = 64;

/** The candidate most like the name, in any case. One that contains the name is preferred. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.slice(0, COMPARED_CHARACTERS_MAX).toUpperCase();
  let best: string | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    const offered = candidate.toUpperCase();
    const edits = distance(wanted, offered);
    // Of equally distant names, the longer has more in common with the one given.
    const cost = (wanted.length > 3 && offered.includes(wanted) ? edits / 100 : edits) - offered.length / 1e4;
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best;
}
