// The values whose stored form can be made where they lie in the flat record. `valueReader` defines that form.
import type { ElementaryField } from "@inverta/record";
import { flatRecord, setPlace } from "@inverta/record/flat";
import { minusSign, textBytesMax, type ValueForm } from "./decompressed-value.ts";

/** Makes the stored value of the bytes from `start` to `end`, and notes it at `place`. False for a fault. */
export type Narrow = (place: number, start: number, end: number) => boolean;

const { bytes } = flatRecord;
const view = new DataView(bytes.buffer);

export function plainNarrower(field: ElementaryField, form: ValueForm): Narrow | undefined {
  const { codePage, timeZone } = form.encoding;
  if (field.zoned && timeZone) return undefined;
  if (field.format === "P") return packedNarrower(field);
  if (field.format === "U") return unpackedNarrower(field, codePage.ebcdic);
  const isAsStored = field.format === "A" && (field.unconverted || codePage === field.storage.codePage);
  return isAsStored ? textNarrower(field, textBytesMax(field, form)) : undefined;
}

function endOfText(start: number, end: number, blank: number): number {
  const blanks = Math.imul(blank, 0x01010101);
  let last = end;
  while (last - 4 >= start && view.getInt32(last - 4, true) === blanks) last -= 4;
  while (last > start && bytes[last - 1] === blank) last--;
  return last;
}

function textNarrower({ keepsBlanks, storage }: ElementaryField, bytesMax: number): Narrow {
  const blank = storage.codePage.blank.charCodeAt(0);
  return (place, start, end) => {
    const last = keepsBlanks ? end : endOfText(start, end, blank);
    setPlace(place, start, last);
    return last - start <= bytesMax;
  };
}

/** Gives a packed number its stored sign, and leaves out its leading zeros. */
function setPacked(place: number, start: number, end: number, digit: number, sign: number): void {
  let first = start;
  while (first < end - 1 && bytes[first] === 0) first++;
  bytes[end - 1] = (digit << 4) | sign;
  setPlace(place, first === end - 1 && digit === 0 ? end : first, end);
}

function packedNarrower({ lengthMax, storage: { plusSign } }: ElementaryField): Narrow {
  return (place, start, end) => {
    if (start === end || end - start > lengthMax) return false;
    for (let at = start; at < end - 1; at++) {
      const byte = bytes[at] as number;
      if (byte >= 0xa0 || (byte & 0xf) > 9) return false;
    }
    const last = bytes[end - 1] as number;
    const sign = last & 0xf;
    setPacked(place, start, end, last >> 4, sign === 0xb || sign === minusSign ? minusSign : plusSign);
    return sign > 9 && last < 0xa0;
  };
}

function unpackedNarrower({ lengthMax, storage: { plusSign } }: ElementaryField, ebcdic: boolean): Narrow {
  const zero = ebcdic ? 0xf0 : 0x30;
  return (place, start, end) => {
    if (start === end || end - start > lengthMax) return false;
    const last = bytes[end - 1] as number;
    const sign = last >> 4;
    // From the right, so that no digit is overwritten before it is read.
    let first = end - 1;
    for (let at = end - 2; at >= start; at -= 2) {
      const low = (bytes[at] as number) - zero;
      const high = at > start ? (bytes[at - 1] as number) - zero : 0;
      if (low < 0 || low > 9 || high < 0 || high > 9) return false;
      bytes[--first] = (high << 4) | low;
    }
    const isNegative = ebcdic ? sign === 0xb || sign === minusSign : sign === 7;
    setPacked(place, first, end, last & 0xf, isNegative ? minusSign : plusSign);
    return (last & 0xf) <= 9 && (ebcdic ? sign > 9 : sign === 3 || sign === 7);
  };
}
