import type { FileParameters } from "@inverta/catalog";
import { isnMax } from "@inverta/record";

const shortIsnMax = 0xff_ffff;

/** The lowest and the highest ISN that a record of the file may have. */
export function isnBounds({ minIsn, maxIsn, isnSize }: FileParameters): [number, number] {
  return [minIsn || 1, maxIsn || (isnSize === 3 ? shortIsnMax : isnMax)];
}
