import { type Timestamp, timestampDate } from "@bufbuild/protobuf/wkt";
import { InputError, quoteInput } from "@inverta/encoding";

/** 9999-12-31, the last day that protobuf's JSON can show. */
const secondsMax = 253_402_300_799n;

/** In lower case only, so that no two names in the audit trail look alike. */
export function checkName(name: string, of: "token" | "role"): void {
  if (/^[a-z0-9][a-z0-9_-]{0,63}$/.test(name)) return;
  throw new InputError(
    `${quoteInput(name)} cannot name a ${of}: use 1 to 64 lower-case ASCII letters, digits, hyphens and ` +
      "underscores, starting with a letter or digit",
  );
}

export function dateOf(time: Timestamp): Date {
  if (time.seconds < 0n || time.seconds >= secondsMax)
    throw new InputError("a time must lie between 1970 and 9999");
  return timestampDate(time);
}
