import { InputError } from "@inverta/encoding";
import { isnMax } from "@inverta/record";

/** 0 is no bound. */
export function isnRange(request: { fromIsn: bigint; toIsn: bigint }): { fromIsn: number; toIsn: number } {
  const [fromIsn, toIsn] = [Number(request.fromIsn), Number(request.toIsn)];
  if (Math.max(fromIsn, toIsn) > isnMax) throw new InputError(`ISNs run from 1 to ${isnMax}`);
  if (toIsn > 0 && fromIsn > toIsn) throw new InputError(`the ISN range ${fromIsn}-${toIsn} runs backwards`);
  return { fromIsn, toIsn };
}
