// A definition's bytes as text. One fetched from a mainframe in binary is EBCDIC, and may have no line ends.
import { type ByteString, codePage, decodeTextFile, InputError, toByteString } from "@inverta/encoding";

const sampleBytes = 4096;
const recordLengthMin = 72;
const recordLengthMax = 256;

/** Blanks, commas, letters and digits. */
const commonEbcdic = /[\x40\x6b\x81-\xa9\xc1-\xe9\xf0-\xf9]/g;

function isEbcdic(sample: ByteString): boolean {
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  const ascii = count(/[ ,0-9]/g);
  return count(commonEbcdic) > sample.length / 2 && count(/[\x40\x6b]/g) > ascii * 4;
}

/** Undefined unless record words, or block words around them, account for every byte. */
function variableRecords(bytes: ByteString, mayBeBlocks = true): ByteString[] | undefined {
  const records: ByteString[][] = [];
  for (let offset = 0; offset < bytes.length; ) {
    const length = bytes.charCodeAt(offset) * 256 + bytes.charCodeAt(offset + 1);
    if (!bytes.startsWith("\0\0", offset + 2) || length < 4 || offset + length > bytes.length)
      return undefined;
    const content = bytes.slice(offset + 4, offset + length);
    records.push((mayBeBlocks && variableRecords(content, false)) || [content]);
    offset += length;
  }
  return records.flat();
}

/** At the right length, each record has much in the same columns as the one before. */
function fixedRecords(bytes: ByteString): ByteString[] {
  const sample = bytes.slice(0, sampleBytes * 4);
  const scored: { length: number; score: number }[] = [];
  for (let length = recordLengthMin; length <= recordLengthMax; length++) {
    if (bytes.length % length !== 0) continue;
    let score = 0;
    for (let index = length; index < sample.length; index++)
      if (sample[index] !== "\x40" && sample[index] === sample[index - length]) score++;
    scored.push({ length, score });
  }
  const best = Math.max(...scored.map(({ score }) => score));
  const length = scored.find(({ score }) => score * 2 >= best)?.length;
  if (length === undefined) {
    throw new InputError(
      "the file is EBCDIC, with neither line ends nor records of one length; transfer it as text",
    );
  }
  return Array.from({ length: bytes.length / length }, (_, index) =>
    bytes.slice(index * length, (index + 1) * length),
  );
}

function ebcdicLines(bytes: ByteString): ByteString[] {
  const records = variableRecords(bytes);
  if (records) return records;
  const lines = bytes.replaceAll("\r", "").replaceAll("\x15", "\x25").split("\x25");
  return lines.length > 1 || bytes.length < recordLengthMin ? lines : fixedRecords(bytes);
}

/** Like `decodeTextFile`, but also for EBCDIC. */
export function decodeDefinition(bytes: Uint8Array): { text: string; notes: string[] } {
  if (!isEbcdic(toByteString(bytes.subarray(0, sampleBytes))))
    return { text: decodeTextFile(bytes), notes: [] };
  const page = codePage(37);
  const lines = ebcdicLines(toByteString(bytes)).map((line) => page.decode(line));
  return { text: lines.join("\n"), notes: ["the file is EBCDIC, and is read in code page 37"] };
}
