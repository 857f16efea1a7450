import { Response, ResponseError } from "@inverta/call";
import { fromByteString } from "@inverta/encoding";
import type { Claim } from "../holds/hold-queue.ts";
import type { HoldFate } from "../sessions/transactions.ts";
import type { CallContext } from "./call-context.ts";
import { memberWith } from "./file-view.ts";

export interface HoldSelection {
  fateOf?: (claim: Claim) => HoldFate;
  /** Response 2, to be given once the transaction has ended. */
  failure?: ResponseError | undefined;
}

const entryBytes = 8;

/**
 * Which holds outlast an ET or BT. The ISN buffer has a count, then file and ISN of each hold: option 1 M frees
 * only those, and P all others. With option 3 H, what would be freed stays as a shared hold.
 */
export function selectHolds({ call, nucleus, session }: CallContext): HoldSelection {
  const freed = call.option3 === "H" ? "share" : "free";
  if (call.option1 !== "M" && call.option1 !== "P") return freed === "free" ? {} : { fateOf: () => freed };

  const bytes = fromByteString(call.isns);
  const stated = bytes.length >= 4 ? bytes.readUInt32LE() : 0;
  const count = Math.min(stated, Math.floor((bytes.length - 4) / entryBytes));
  let failure = count < stated ? partlyDone(2, "the count exceeds the ISN buffer") : undefined;
  const memberNumber = (file: number, isn: number): number => {
    const named = nucleus.files.get(file);
    const isAnchor = named?.parameters.expandedAnchor === file;
    return (isAnchor && memberWith(nucleus.files.chainOf(named), isn)?.number) || file;
  };
  const listed = new Set<Claim>();
  for (let at = 4; at < 4 + count * entryBytes; at += entryBytes) {
    const [file, isn] = [bytes.readUInt32LE(at), bytes.readUInt32LE(at + 4)];
    const claim = nucleus.holds.claimOf(session.transaction.holder, memberNumber(file, isn), isn);
    if (claim) listed.add(claim);
    else failure ??= partlyDone(4, `ISN ${isn} of file ${file} was not held`);
  }
  return { fateOf: (claim) => (listed.has(claim) === (call.option1 === "M") ? freed : "keep"), failure };
}

function partlyDone(subcode: number, cause: string): ResponseError {
  return new ResponseError(Response.partlyDone, `the transaction has ended, but ${cause}`, {
    subcode,
    buffer: "I",
  });
}
