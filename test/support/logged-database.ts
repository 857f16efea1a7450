import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { FileEventKind, type LogEntry, LogEntrySchema } from "@inverta/api/plog/v1/log_entry";
import type { Catalog } from "@inverta/catalog";
import { fromByteString } from "@inverta/encoding";
import { recordFromJson } from "@inverta/record";
import {
  appendLogBlock,
  createEmptyGeneration,
  Definitions,
  definitionToMessage,
  encodeLogBlock,
  flushEntries,
} from "@inverta/store";

type Content = MessageInitShape<typeof LogEntrySchema>["content"];

export interface TestChange {
  file: number;
  isn: number;
  /** Records as JSON. */
  before?: object;
  after?: object;
}

/** Writes a database's log as a nucleus does, so that a test of the log's readers decides what is flushed when. */
export class LoggedDatabase {
  readonly number: number;
  /** All that was appended. */
  readonly entries: LogEntry[] = [];
  readonly #catalog: Catalog;
  readonly #definitions: Definitions;

  private constructor(catalog: Catalog, number: number) {
    this.#catalog = catalog;
    this.number = number;
    this.#definitions = new Definitions(catalog, number);
  }

  static async create(catalog: Catalog, number: number): Promise<LoggedDatabase> {
    await catalog.databases.create({ number });
    return new LoggedDatabase(catalog, number);
  }

  /** Logs and flushes a definition. */
  async define(file: number, fdt: string, version = 1): Promise<void> {
    const definition = {
      file,
      name: `FILE-${file}`,
      version,
      fdt,
      ddm: "",
      codePage: 819,
      edition: "open",
    } as const;
    await this.#definitions.add(definition);
    const generation = await this.#catalog.files.reserveGeneration(this.number);
    await createEmptyGeneration(this.#catalog, generation);
    const value = {
      kind: FileEventKind.DEFINED,
      definition: definitionToMessage(definition),
      generation: BigInt(generation),
    };
    await this.append([{ case: "fileEvent", value }]);
    await this.flush();
  }

  /** Appends the transactions as one block. */
  commit(transactions: TestChange[][], traceparent?: string): Promise<void> {
    const contents = transactions.map((transaction): Content => {
      const changes = transaction.map(({ file, isn, before, after }) => ({
        file,
        isn: BigInt(isn),
        before: this.#image(file, before),
        after: this.#image(file, after),
      }));
      return { case: "transaction", value: { changes, session: "session", userId: "USER" } };
    });
    return this.append(contents, { traceparent });
  }

  async flush(): Promise<void> {
    await flushEntries(this.#catalog, this.#definitions, { database: this.number, epoch: 0 }, this.entries);
  }

  #image(file: number, record: object | undefined): Uint8Array {
    if (!record) return new Uint8Array();
    const layout = this.#definitions.known(file, 1)?.layout;
    if (!layout) throw new Error(`file ${file} is not defined`);
    return fromByteString(layout.compress(recordFromJson(layout, record)));
  }

  /** Appends entries of any kind as one block. */
  async append(contents: Content[], { traceparent = "", timeMs = Date.now() } = {}): Promise<void> {
    const timeMicros = BigInt(timeMs) * 1000n;
    const entries = contents.map((content, at) =>
      create(LogEntrySchema, {
        position: BigInt(this.entries.length + at + 1),
        timeMicros,
        traceparent,
        content,
      }),
    );
    await appendLogBlock(this.#catalog.sql, { database: this.number, epoch: 0 }, encodeLogBlock(entries));
    this.entries.push(...entries);
  }
}
