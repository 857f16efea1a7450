import { InputError, quoteInput } from "@inverta/encoding";
import { nearest } from "../nearest.ts";

export const FUNCTIONS = ["SUM", "MIN", "MAX", "AVG", "PCT", "RATE", "P50", "P95", "P99"] as const;
export type SummaryFunction = (typeof FUNCTIONS)[number];

export const DISPLAY_ORDERS = ["SORTED", "SORTEDDE", "USAGE", "SUMFIELD", "DATETIME", "LINEAR"] as const;
export type DisplayOrder = (typeof DISPLAY_ORDERS)[number];

/** The choice that the text names, in any case. Throws an InputError with the nearest one. */
export function choose<Choice extends string>(
  noun: string,
  text: string,
  choices: readonly Choice[],
): Choice {
  const wanted = text.trim().toUpperCase();
  const choice = choices.find((each) => each === wanted);
  if (choice) return choice;
  throw new InputError(
    `there is no ${noun} ${quoteInput(text)}; the nearest is ${nearest(wanted, choices)} (of ${choices.join(", ")})`,
  );
}

/** Runs a check, and puts the place before the reason of its InputError. */
export function within<Result>(place: string, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

/** Names that differ only in case or in their blanks, as when copied from a web page, are the same. */
export function reportKey(name: string): string {
  return name.trim().replace(/\s+/g, " ").toLowerCase();
}

export class UnknownReportError extends InputError {}

export function findReport<Report extends { readonly name: string }>(
  reports: Iterable<Report>,
  name: string,
): Report {
  const all = [...reports];
  const named = (key: string): Report | undefined => all.find((report) => reportKey(report.name) === key);
  // Review's manuals also write "PRILOG Report" and "Who is Using Natural?".
  const found = named(reportKey(name)) ?? named(reportKey(name).replace(/\??( report)?$/, ""));
  if (found) return found;
  const hint = nearest(
    name,
    all.map((report) => report.name),
  );
  throw new UnknownReportError(
    `there is no report ${quoteInput(name)}${hint ? `; the nearest is "${hint}"` : ""}`,
  );
}
