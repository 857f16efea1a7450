import type { Row, RowWriter } from "./contract.ts";

const partCharacters = 256 * 1024;

/** Gathers lines into parts of a modest size. */
export function lineWriter(
  line: (row: Row) => string,
  toBytes: (text: string) => Uint8Array,
  heading = "",
): RowWriter {
  let text = heading;
  function* flush(): Generator<Uint8Array> {
    const part = text;
    text = "";
    if (part !== "") yield toBytes(part);
  }
  return {
    *write(rows) {
      for (const row of rows) {
        text += line(row);
        if (text.length >= partCharacters) yield* flush();
      }
      yield* flush();
    },
    end: flush,
  };
}
