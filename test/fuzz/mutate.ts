import type { Random } from "@inverta/demo-data";

/** Bytes as Latin-1, which makes them easy to cut and join. */
type Change = (bytes: string, at: number, random: Random, samples: readonly string[]) => string;

const inputBytesMax = 256 * 1024;
const numbers =
  "0 1 -1 127 128 191 253 254 255 256 32767 32768 65534 65535 65536 2147483648 4294967295 4294967296 9007199254740993 1e309 0.5"
    .split(" ")
    .concat("9".repeat(400));
const words = [
  ..."()[]{}'\"*,.;:=-/\\%$ \t\r\n\0\x1a\xff",
  ..."__proto__ constructor toString null true [] {} NaN \\ud800 \xef\xbb\xbf \xf0\x9f\x98\x80 \xc3\x9f".split(
    " ",
  ),
];
const lengths = [
  "\0\0",
  "\0\x01",
  "\x01\0",
  "\x7f\xff",
  "\x80\0",
  "\xff\xff",
  "\xff\xff\xff\xff",
  "\x7f\xff\xff\xff",
];

function splice(bytes: string, at: number, removed: number, added = ""): string {
  return bytes.slice(0, at) + added + bytes.slice(at + removed);
}

function replaceNext(bytes: string, at: number, pattern: RegExp, added: string): string {
  return bytes.slice(0, at) + bytes.slice(at).replace(pattern, () => added);
}

const changes: Change[] = [
  (bytes, at, random) => splice(bytes, at, 1, String.fromCharCode(random.below(256))),
  (bytes, at, random) =>
    splice(bytes, at, 1, String.fromCharCode(bytes.charCodeAt(at) ^ (1 << random.below(8)))),
  (bytes, at, random) => splice(bytes, at, 1 + random.below(8)),
  (bytes, at) => bytes.slice(0, at),
  (bytes, at, random) => splice(bytes, at, random.below(2), random.pick(words)),
  (bytes, at, random) => replaceNext(bytes, at, /\d+/, random.pick(numbers)),
  (bytes, at, random) => replaceNext(bytes, at, /"[^"]*"|[\w-]+/, random.pick(words)),
  (bytes, at, random) => replaceNext(bytes, at, /\w+/, random.pick(random.chance(0.5) ? words : numbers)),
  (bytes, at, random) => {
    const length = random.pick(lengths);
    return splice(bytes, at, length.length, length);
  },
  // Words and stretches of other valid input get further into a parser than noise does.
  (bytes, at, random, samples) =>
    replaceNext(bytes, at, /\w+/, random.pick(random.pick(samples).split(/\W+/))),
  (bytes, at, random, samples) => {
    const other = random.pick(samples);
    const from = random.below(other.length);
    return splice(bytes, at, random.below(2) * random.below(40), other.slice(from, from + random.below(80)));
  },
  // Long runs find deep recursion, and patterns whose time grows faster than their input.
  (bytes, at, random) => {
    const piece = random.chance(0.3)
      ? random.pick(words)
      : bytes.slice(at, at + 1 + random.below(random.pick([2, 12, 80])));
    return splice(
      bytes,
      at,
      0,
      piece.repeat(random.pick([1, 2, 40, 300, 3000, 100_000])).slice(0, inputBytesMax / 2),
    );
  },
];

/** One of the samples, with up to four changes. */
export function mutate(samples: readonly string[], random: Random): Buffer {
  let bytes = random.pick(samples);
  for (let count = random.pick([1, 1, 1, 2, 2, 4]); count > 0; count--)
    bytes = random.pick(changes)(bytes, random.below(bytes.length), random, samples).slice(0, inputBytesMax);
  return Buffer.from(bytes, "latin1");
}
