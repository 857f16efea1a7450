import { crc32 } from "node:zlib";
import { type BlockPlace, SpillFile } from "@inverta/sort";
import type { OutputWriter, PartStep } from "../outputs.ts";
import { endLine, eventLine, headerLine, type SectionHeader, trailerLine } from "./lines.ts";

type Facts = Omit<SectionHeader, "bytes"> & { totals: string; events: readonly string[] };

/** One file's data. It waits on disk, since the header states its size. */
interface Section {
  append(bytes: Uint8Array): Promise<void>;
  parts(facts: Facts): AsyncGenerator<PartStep>;
  close(): Promise<void>;
}

/** Writes the rows of many files into one, each between a header and a trailer. */
export class CombinedWriter {
  readonly #output: OutputWriter;
  readonly #spillFolder: string;
  #files = 0;
  #rows = 0;
  #checksum = 0;

  constructor(output: OutputWriter, spillFolder: string) {
    this.#output = output;
    this.#spillFolder = spillFolder;
  }

  begin(): Iterable<PartStep> {
    return this.#output("");
  }

  async section(): Promise<Section> {
    const spill = await SpillFile.create<Uint8Array>(this.#spillFolder);
    const places: BlockPlace[] = [];
    let bytes = 0;
    return {
      async append(part) {
        bytes += part.length;
        if (part.length > 0) places.push(await spill.append([part]));
      },
      parts: (facts) => this.#parts({ ...facts, bytes }, spill, places),
      close: () => spill.close(),
    };
  }

  end(): Iterable<PartStep> {
    return this.#output(endLine(this.#files, this.#rows, this.#checksum));
  }

  async *#parts(
    facts: Facts & SectionHeader,
    spill: SpillFile<Uint8Array>,
    places: readonly BlockPlace[],
  ): AsyncGenerator<PartStep> {
    this.#files++;
    this.#rows += facts.rows;
    yield* this.#write(headerLine(facts));
    for (const place of places) for (const part of await spill.read(place)) yield* this.#write(part);
    yield* this.#write(facts.events.map(eventLine).join("") + trailerLine(facts, facts.totals));
  }

  #write(content: Uint8Array | string): Iterable<PartStep> {
    this.#checksum = crc32(content, this.#checksum);
    return this.#output(content);
  }
}
