import { type Comparator, Response, ResponseError } from "@inverta/call";
import type { ByteString, DataEncoding, Integer } from "@inverta/encoding";
import { locatedError, withDaylight } from "../values/buffer-form.ts";
import { BufferReader, integerFromBuffer } from "../values/from-buffer.ts";
import type { Span } from "./expression.ts";
import { type KeyRange, rangeOf } from "./key-range.ts";
import { type Operand, refuse } from "./operand.ts";

/** One value buffer, cut into the values of a search buffer's operands. */
export class SearchValues {
  readonly #encoding: DataEncoding;
  readonly #pieces = new Map<Operand, { readonly bytes: ByteString; readonly offset: number }>();

  constructor(operands: readonly Operand[], valueBuffer: ByteString, encoding: DataEncoding) {
    this.#encoding = encoding;
    const reader = new BufferReader(valueBuffer, encoding, Response.valueBufferTooShort);
    for (const operand of operands) {
      const { offset } = reader;
      try {
        this.#pieces.set(operand, { bytes: reader.value(operand.form), offset });
      } catch (error) {
        throw locatedError(error, operand.term.name, "V", offset);
      }
    }
  }

  key(operand: Operand, comparator: Comparator): ByteString {
    const upperBound = comparator === "LE" || comparator === "LT";
    const { daylight } = operand;
    const form = daylight ? withDaylight(operand.form, Number(this.#integer(daylight))) : operand.form;
    return this.#convert(operand, (bytes) =>
      operand.source.searchKey(bytes, form, this.#encoding, upperBound),
    );
  }

  /** The two ends of `low,S,high`, and the keys between them. */
  between(low: Operand, high: Operand): { lowKey: ByteString; highKey: ByteString; range: KeyRange } {
    const lowKey = this.key(low, "GE");
    const highKey = this.key(high, "LE");
    if (lowKey > highKey) refuse(low.term, "the range starts above its end");
    const { from } = rangeOf(low.term.comparator === "GT" ? "GT" : "GE", lowKey);
    const { to } = rangeOf(high.term.comparator === "LT" ? "LT" : "LE", highKey);
    return { lowKey, highKey, range: { from, to } };
  }

  ranges({ low, high }: Span): KeyRange[] {
    if (high) return [this.between(low, high).range];
    const { comparator = "EQ" } = low.term;
    const key = this.key(low, comparator);
    return comparator === "NE" ? [rangeOf("LT", key), rangeOf("GT", key)] : [rangeOf(comparator, key)];
  }

  wantsNull(operand: Operand): boolean {
    return this.#convert(operand, (bytes) => {
      const indicator = integerFromBuffer(operand.type, operand.form, bytes, this.#encoding);
      if (indicator !== 0 && indicator !== -1)
        throw new ResponseError(Response.invalidValue, "a null indicator is 0 or -1");
      return (indicator === -1) !== (operand.term.comparator === "NE");
    });
  }

  #integer(operand: Operand): Integer {
    return this.#convert(operand, (bytes) =>
      integerFromBuffer(operand.type, operand.form, bytes, this.#encoding),
    );
  }

  #convert<Result>(operand: Operand, convert: (bytes: ByteString) => Result): Result {
    const piece = this.#pieces.get(operand);
    if (!piece) throw new Error(`The operand ${operand.term.name} belongs to another search buffer`);
    try {
      return convert(piece.bytes);
    } catch (error) {
      throw locatedError(error, operand.term.name, "V", piece.offset);
    }
  }
}
