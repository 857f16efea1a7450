/** A `number` up to 15 digits, where that is exact and fast; a `bigint` beyond. */
export type Integer = number | bigint;

export const exactDigitsMax = 15;
const exactLimit = 10n ** BigInt(exactDigitsMax);

export function narrowInteger(value: bigint): Integer {
  return value < exactLimit && value > -exactLimit ? Number(value) : value;
}

/** `digits` must be decimal digits only. Minus zero is zero. */
export function integerFromDigits(digits: string, negative: boolean): Integer {
  const magnitude = digits.length <= exactDigitsMax ? Number(digits) : narrowInteger(BigInt(digits));
  return negative && magnitude !== 0 ? -magnitude : magnitude;
}

export function digitsOf(value: Integer): string {
  return String(value < 0 ? -value : value);
}
