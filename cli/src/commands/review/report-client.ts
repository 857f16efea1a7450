import type { Client } from "@connectrpc/connect";
import type { ReviewService, RunState } from "@inverta/api/review/v1/review";
import { InvalidArgumentError, Option } from "commander";
import { wholeNumber } from "../../options.ts";
import { connectReview } from "./connect-review.ts";

/** In the order of the enum RunState. */
const stateNames = ["", "defined", "active", "suspended", "inactive"];

export const reportHelp = 'the report\'s name, such as "Summary Report by File"';

export async function connectReports(): Promise<Client<typeof ReviewService>> {
  const { ReviewService } = await import("@inverta/api/review/v1/review");
  return connectReview(ReviewService);
}

export function stateName(state: RunState): string {
  return stateNames[state] ?? "";
}

/** Gives `db: number | undefined`, where 0 is ALL. */
export function databaseOrAllOption(help: string): Option {
  return new Option("--db <number|ALL>", help).argParser((text) => {
    if (text.toUpperCase() === "ALL") return 0;
    if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a database number or ALL.");
    return wholeNumber(1, 65_535)(text);
  });
}
