// What most likely spoiled an input whose records cannot be told apart.
import type { ByteString } from "@inverta/encoding";

/** CR LF, LF, and EBCDIC's NL and LF. */
export const lineEnds = ["\r\n", "\n", "\x15", "\x25"];
export const binaryAdvice = "transfer it again in binary mode, with its record words";

const foreignStarts: readonly (readonly [ByteString, string])[] = [
  ["PK\x03\x04", "it is a ZIP archive: unpack it first"],
  ["BZh", "it is in bzip2 form: unpack it first"],
  ["\xfd7zXZ", "it is in xz form: unpack it first"],
  ["\x28\xb5\x2f\xfd", "it is in Zstandard form: unpack it first"],
  ...["\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"].map(
    (mark) => [mark, `it has a byte-order mark, so it was saved as text: ${binaryAdvice}`] as const,
  ),
];

export function causeAtStart(bytes: ByteString): string | undefined {
  if (bytes.startsWith("\xc9\xd5\xd4\xd9\xf0\xf1", 2))
    return "it is in TRANSMIT (XMIT) form: unpack it first";
  return foreignStarts.find(([start]) => bytes.startsWith(start))?.[1];
}

export interface Surroundings {
  /** The last record that seemed whole. */
  readonly previous: ByteString;
  /** From where the next should begin. */
  readonly following: ByteString;
  /** With which a record can begin. */
  readonly marks: readonly ByteString[];
}

const nearBytes = 80;

export function causeOfLoss({ previous, following, marks }: Surroundings): string | undefined {
  const textMode = (what: string): string => `a transfer in text mode ${what}; ${binaryAdvice}`;
  const start = following.slice(0, nearBytes);
  if (["", ...lineEnds].some((end) => start === `${end}\x1a`))
    return textMode("added the end-of-file mark X'1A'");
  const around = previous + start;
  const endsLine = (end: ByteString): boolean =>
    start === end ||
    marks.some(
      (mark) =>
        start.startsWith(end + mark) || (start.startsWith(end) && start.startsWith(mark, end.length + 4)),
    );
  if (lineEnds.some(endsLine) || (marks.length === 0 && start.startsWith("\n")))
    return textMode("put a line end after each record");
  if (lineEnds.some((end) => marks.some((mark) => around.includes(end + mark)))) {
    return textMode("cut trailing blanks and put a line end after each record");
  }
  if (around.includes("\r\n")) return textMode("turned X'0A' into X'0D0A'");
  const overrun = (previous + start.slice(0, 3)).slice(1);
  if (marks.some((mark) => overrun.includes(mark))) {
    return `bytes are missing from the record before, as when a transfer in text mode cuts trailing blanks or carriage returns; ${binaryAdvice}`;
  }
  return undefined;
}
