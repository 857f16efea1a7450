import { type ByteString, InputError, readAsUtf8, type Utf8Stretch } from "@inverta/encoding";
import { asFault, type Form, type InputItem, type NamedLayout, type RecordReader } from "../contract.ts";
import { textPage } from "../line-writer.ts";
import { CellsReader } from "./cells.ts";
import { Columns } from "./columns.ts";
import { findDialect, isEmptyRow, type Sample } from "./dialect.ts";
import { type Row, RowDecoder, RowSplitter } from "./rows.ts";

/** All that is worked out about a file comes from so many of its first bytes, however they arrive. */
const sampleBytes = 256 * 1024;
const utf8Mark = "\xef\xbb\xbf";

export class CsvReader implements RecordReader {
  readonly unit = "line";
  readonly notes: string[] = [];
  readonly #form: Form;
  readonly #named: NamedLayout;
  readonly #stretches: AsyncGenerator<Utf8Stretch>;
  #header: Row | undefined;
  #isAssumed = true;

  constructor(form: Form, named: NamedLayout, bytes: AsyncIterable<Uint8Array>) {
    if (!["", ".", ","].includes(form.decimalMark))
      throw new InputError("the decimal mark is a point or a comma");
    if (!["", "dmy", "mdy"].includes(form.dateOrder)) throw new InputError("the date order is dmy or mdy");
    this.#form = form;
    this.#named = named;
    this.#stretches = readAsUtf8(bytes, form.codePage === 0 ? undefined : textPage(form.codePage));
  }

  keep(source: ByteString): ByteString {
    return `${source}\r\n`;
  }

  keptHead(): ByteString {
    return (this.#isAssumed ? "" : utf8Mark) + (this.#header ? this.keep(this.#header.source) : "");
  }

  async *batches(): AsyncGenerator<InputItem[]> {
    const { sample, rest } = await this.#readSample();
    const dialect = findDialect(sample, this.#form, new Columns(this.#named, this.#form), this.notes);
    if (!dialect) return;
    const { header } = dialect;
    this.#header = header;
    const splitter = new RowSplitter(dialect.syntax, sample.firstLine);
    const decoder = new RowDecoder(this.notes);
    const cellsReader = new CellsReader(this.#named, this.#form, dialect);
    // Where a program quotes every cell, quotes do not tell empty text from no value.
    const quotesAll = (row: Row): boolean => row.isAllQuoted && header?.isAllQuoted === true;
    const isRecord = (row: Row): boolean =>
      row.line > (header?.line ?? 0) &&
      // Files that were joined repeat their header.
      !(row.cells.length > 1 && row.source.replace(utf8Mark, "") === header?.source) &&
      (!isEmptyRow(row) || (row.cells[0] === "" && !quotesAll(row)));
    const itemOf = (row: Row): InputItem => {
      const { line: origin, source } = row;
      const cells = decoder.cells(row, this.#isAssumed);
      try {
        if (row.strayColumn)
          throw new InputError(
            `text follows the closing quote in column ${row.strayColumn}; a quote within quotes is doubled`,
          );
        const { isn, record } = cellsReader.read(quotesAll(row) ? cells.map((cell) => cell || null) : cells);
        return { origin, source, isn, record };
      } catch (error) {
        return { origin, source, fault: asFault(error) };
      }
    };
    const itemsOf = (bytes: ByteString, last: boolean): InputItem[] =>
      splitter.push(bytes, last).filter(isRecord).map(itemOf);
    yield itemsOf(sample.bytes + rest, false);
    for await (const { bytes } of this.#stretches) yield itemsOf(bytes, false);
    yield itemsOf("", true);
    splitter.checkEnd();
  }

  async #readSample(): Promise<{ sample: Sample; rest: ByteString }> {
    let text = "";
    let isWhole = false;
    while (!isWhole && text.length <= sampleBytes) {
      const { done, value } = await this.#stretches.next();
      if (done) isWhole = true;
      else [text, this.#isAssumed] = [text + value.bytes, value.isAssumed];
    }
    const line = /([^\r\n]*)(?:\r\n|\r|\n|$)/y;
    let { delimiter } = this.#form;
    let [start, firstLine] = [0, 1];
    for (; start < text.length; firstLine++) {
      const declared = /^"?sep=([\t ,;|:^~])/i.exec(line.exec(text)?.[1] ?? "")?.[1];
      if (!declared && firstLine > this.#form.skipLines) break;
      delimiter ||= declared ?? "";
      start = line.lastIndex;
    }
    if (start >= sampleBytes)
      throw new InputError(`--skip-lines passes over ${sampleBytes} bytes at most; use --skip`);
    return {
      sample: { bytes: text.slice(start, sampleBytes), firstLine, isWhole, delimiter },
      rest: text.slice(sampleBytes),
    };
  }
}
