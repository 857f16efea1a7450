import { crc32 } from "node:zlib";
import { InputError } from "@inverta/encoding";
import { Outputs, type PartStep } from "../outputs.ts";
import { eventsExtension, isOutputName, totalsExtension } from "../profile/output-names.ts";
import { endLine, eventPattern, headerPattern, type SectionHeader, trailerPattern } from "./lines.ts";

export interface SplitFile extends SectionHeader {
  readonly events: readonly string[];
}

/** The parts are good only once the summary has come. */
export type SplitStep = PartStep | { kind: "summary"; files: SplitFile[] };

const lineBytesMax = 1024;
const eventsMax = 1000;
const lineFeed = 0x0a;

/** Takes a combined file apart. Any cut or damage is an InputError, at the latest in place of the summary. */
export async function* split(input: AsyncIterable<Uint8Array>): AsyncGenerator<SplitStep> {
  const reader = new Reader(input);
  const outputs = new Outputs();
  const files: SplitFile[] = [];
  try {
    for (;;) {
      const rows = files.reduce((sum, file) => sum + file.rows, 0);
      const expectedEnd = endLine(files.length, rows, reader.checksum);
      const line = await reader.line(files.length === 0 ? "the first header" : "a header or the end line");
      if (files.length === 0 || !line.startsWith("*END ")) {
        files.push(yield* section(reader, headerOf(reader, line), outputs));
      } else if (line === expectedEnd) break;
      else {
        const what = line.slice(0, -9) === expectedEnd.slice(0, -9) ? "checksum does" : "counts do";
        throw reader.fault(`the end line's ${what} not match what came before, so the file is damaged`);
      }
    }
    if ((await reader.take(1)).length > 0) throw reader.fault("there is more after the end line");
    yield { kind: "summary", files };
  } finally {
    await reader.close();
  }
}

function headerOf(reader: Reader, line: string): SectionHeader {
  const match = headerPattern.exec(line);
  const [database = 0, file = 0, rows = 0, rowBytes = 0, bytes = 0] = match?.slice(1, 6).map(Number) ?? [];
  const name = match?.[6] ?? "";
  if (isOutputName(name)) return { database, file, rows, rowBytes, bytes, name };
  throw reader.fault(
    /^(\xef\xbb\xbf\*HEADER|\*HEADER .*\r\n$)/.test(line)
      ? "the file was changed by an editor or a text-mode transfer; copy it in binary mode"
      : "a header was expected, so this is not a combined file, or it is damaged",
  );
}

async function* section(
  reader: Reader,
  header: SectionHeader,
  outputs: Outputs,
): AsyncGenerator<PartStep, SplitFile> {
  const { database, file, rows, rowBytes, bytes, name } = header;
  const write = outputs.open(name);
  const hasRowPerLine = name.endsWith(".jsonl");
  let lines = 0;
  yield* write("");
  for (let left = bytes; left > 0; ) {
    const part = await reader.take(left);
    if (part.length === 0)
      throw reader.fault(`the file is cut: ${left} bytes of file ${file}'s rows are missing`);
    left -= part.length;
    if (hasRowPerLine)
      for (let at = part.indexOf(lineFeed); at >= 0; at = part.indexOf(lineFeed, at + 1)) lines++;
    yield* write(part);
  }

  const events: string[] = [];
  let line = await reader.line(`the trailer of file ${file}`);
  while (eventPattern.test(line) && events.length < eventsMax) {
    events.push(line.replace(eventPattern, "$1").trimEnd());
    line = await reader.line(`the trailer of file ${file}`);
  }
  const [, ownDatabase, ownFile, stated, totals] = trailerPattern.exec(line) ?? [];
  if (!totals || Number(ownDatabase) !== database || Number(ownFile) !== file) {
    throw reader.fault(`the trailer of file ${file} was expected, so rows were lost, added or changed`);
  }
  // In CSV and Parquet only the checksum vouches for the rows.
  const found = rowBytes > 0 ? bytes / rowBytes : hasRowPerLine ? lines : rows;
  if (found !== rows || Number(stated) !== rows) {
    throw reader.fault(
      `file ${file} has ${found} rows, but its header says ${rows} and its trailer ${Number(stated)}`,
    );
  }
  const stem = name.replace(/\.[^.]*$/, "");
  if (events.length > 0) yield* outputs.open(stem + eventsExtension)(`${events.join("\n")}\n`);
  yield* outputs.open(stem + totalsExtension)(totals);
  return { ...header, events };
}

class Reader {
  /** Of all that was taken. */
  checksum = 0;
  readonly #chunks: AsyncIterator<Uint8Array>;
  #pending: Uint8Array = new Uint8Array();
  #offset = 0;
  /** Where the last line or part began. */
  #mark = 0;

  constructor(input: AsyncIterable<Uint8Array>) {
    this.#chunks = input[Symbol.asyncIterator]();
  }

  /** Empty only at the end. It stops after the first `last` byte. */
  async take(bytesMax: number, last?: number): Promise<Uint8Array> {
    this.#mark = this.#offset;
    while (this.#pending.length === 0) {
      const { done, value } = await this.#chunks.next();
      if (done) return this.#pending;
      this.#pending = value;
    }
    let part = this.#pending.subarray(0, bytesMax);
    if (last !== undefined && part.includes(last)) part = part.subarray(0, part.indexOf(last) + 1);
    this.#pending = this.#pending.subarray(part.length);
    this.#offset += part.length;
    this.checksum = crc32(part, this.checksum);
    return part;
  }

  /** With its line feed, unless it is longer than any control line. */
  async line(expected: string): Promise<string> {
    const start = this.#offset;
    let line = "";
    while (!line.endsWith("\n") && line.length < lineBytesMax) {
      const part = await this.take(lineBytesMax, lineFeed);
      if (part.length === 0)
        throw this.fault(`the file ends before ${expected}, so it is cut or not a combined file`);
      line += Buffer.from(part).toString("latin1");
    }
    this.#mark = start;
    return line;
  }

  fault(reason: string): InputError {
    return new InputError(`offset ${this.#mark}: ${reason}`);
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
