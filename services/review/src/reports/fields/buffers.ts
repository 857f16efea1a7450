import { parseFormatBuffer, parseSearchBuffer, ResponseError } from "@inverta/call";
import { BUFFER_BYTES_MAX, type BufferKind, bytes, described, type Field, latin1 } from "./field.ts";

const SUMMARY_BYTES = 32;
const SEGMENT_BYTES = 64;
const PARSED_BUFFERS_MAX = 1024;
const NO_FIELDS = [""];

export const BUFFER_KINDS: ReadonlyMap<string, BufferKind> = new Map([
  ["FB", "format"],
  ["RB", "record"],
  ["SB", "search"],
  ["VB", "value"],
  ["IB", "isn"],
]);

export const SEGMENT_COUNT = BUFFER_BYTES_MAX / SEGMENT_BYTES;

function segment(name: string, kind: BufferKind, from: number, description: string): Field {
  const to = from + SEGMENT_BYTES;
  return {
    ...bytes(name, description, ({ event }) => event.buffers?.[kind].subarray(from, to)),
    only: "summary",
    buffer: { kind, bytes: to },
  };
}

/** FBSEG01 to FBSEG32, and the same for the other buffers. */
export const segmentFields: readonly Field[] = [...BUFFER_KINDS].flatMap(([prefix, kind]) =>
  Array.from({ length: SEGMENT_COUNT }, (_, index) =>
    segment(
      `${prefix}SEG${String(index + 1).padStart(2, "0")}`,
      kind,
      index * SEGMENT_BYTES,
      `A 64-byte slice of ${prefix}, from 01 to ${SEGMENT_COUNT}`,
    ),
  ),
);

function formatNames(buffer: string): string[] {
  return parseFormatBuffer(buffer).lists.flatMap(({ elements }) =>
    elements.flatMap((element) => {
      if (element.kind === "series") return [element.name, element.lastName];
      return element.kind === "field" ? [element.name] : [];
    }),
  );
}

function searchNames(buffer: string): string[] {
  return parseSearchBuffer(buffer).terms.flatMap((term) => (term.kind === "field" ? [term.name] : []));
}

/** Programs repeat a few buffers endlessly, so each is parsed once. */
function namedFields(names: string, kind: BufferKind, parse: (buffer: string) => string[]): Field {
  const parsed = new Map<string, readonly string[]>();
  const namesIn = (buffer: string): readonly string[] => {
    const wasCut = buffer.length >= BUFFER_BYTES_MAX && !buffer.includes(".");
    try {
      const found = parse(wasCut ? `${buffer.slice(0, buffer.lastIndexOf(","))}.` : buffer);
      return found.length > 0 ? [...new Set(found)] : NO_FIELDS;
    } catch (error) {
      if (error instanceof ResponseError) return NO_FIELDS;
      throw error;
    }
  };
  return {
    ...described(names, `Each field named in the ${kind} buffer; blank if there is none`),
    type: "list",
    only: "summary",
    buffer: { kind, bytes: BUFFER_BYTES_MAX },
    read({ event }) {
      const buffer = latin1(event.buffers?.[kind]);
      let found = parsed.get(buffer);
      if (found === undefined) {
        if (parsed.size >= PARSED_BUFFERS_MAX) parsed.clear();
        found = namesIn(buffer);
        parsed.set(buffer, found);
      }
      return found;
    },
  };
}

export const bufferFields: readonly Field[] = [
  ...[...BUFFER_KINDS].map(([name, kind]) => ({
    ...bytes(
      name,
      `The ${kind === "isn" ? "ISN" : kind} buffer: ${SUMMARY_BYTES} bytes in a summary, otherwise 2,048`,
      ({ event }) => event.buffers?.[kind],
    ),
    buffer: { kind, bytes: SUMMARY_BYTES },
  })),
  namedFields("FBFIELDS FBF", "format", formatNames),
  namedFields("SBFIELDS", "search", searchNames),
];
