import { type Timestamp, timestampDate } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import type { TimeRange } from "@inverta/catalog";

const SECONDS_MAX = 253_402_300_799n;

/** The times that a request selects. */
export function timeRangeOf(request: {
  from?: Timestamp | undefined;
  to?: Timestamp | undefined;
}): TimeRange {
  const [from, to] = [request.from, request.to].map((time) => {
    if (time && (time.seconds < 0n || time.seconds > SECONDS_MAX)) {
      throw new ConnectError("a time lies in the years 1970 to 9999", Code.InvalidArgument);
    }
    return time && timestampDate(time);
  });
  if (from && to && from > to)
    throw new ConnectError("the range ends before it begins", Code.InvalidArgument);
  return { from, to };
}
