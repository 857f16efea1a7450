// What the tests of extracts and selections share: a log in memory, so that they decide its every entry and time.
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { createClient, createRouterTransport } from "@connectrpc/connect";
import { type FileEventKind, type LogEntry, LogEntrySchema } from "@inverta/api/plog/v1/log_entry";
import { PlogService } from "@inverta/api/plog/v1/plog";
import type { Catalog, FdtVersion } from "@inverta/catalog";
import { fromByteString } from "@inverta/encoding";
import { defaultCodePage, recordFromJson } from "@inverta/record";
import { definitionToMessage, layoutOf } from "@inverta/store";
import type { Plog } from "./log-stretch.ts";

type Content = MessageInitShape<typeof LogEntrySchema>["content"];

export class MemoryLog {
  /** Of the next entry. */
  time = "2025-02-03T04:05:06Z";
  readonly #edition: FdtVersion["edition"];
  readonly #entries: LogEntry[] = [];
  readonly #versions: (FdtVersion & { position: number })[] = [];
  readonly #images = new Map<string, Uint8Array>();

  constructor(edition: FdtVersion["edition"] = "open") {
    this.#edition = edition;
  }

  get plog(): Plog {
    const entries = this.#entries;
    const transport = createRouterTransport(({ service }) =>
      service(PlogService, {
        async *readLog({ afterPosition = 0n, untilPosition }) {
          const endPosition = BigInt(entries.length);
          const position = untilPosition ?? endPosition;
          yield { position: afterPosition, endPosition };
          yield { position, endPosition, entries: entries.slice(Number(afterPosition), Number(position)) };
        },
      }),
    );
    return createClient(PlogService, transport);
  }

  get catalog(): Catalog {
    const files: Partial<Catalog["files"]> = {
      nextVersion: async (_, file) => this.#versionsOf(file).length + 1,
      findVersion: async (_, file, version) => this.#versionsOf(file)[version - 1],
      versionsAsOf: async (_, file, until) =>
        this.#versionsOf(file).filter(({ position }) => position <= until),
    };
    return { files, databases: { find: async () => ({ edition: this.#edition }) } } as unknown as Catalog;
  }

  /** An FDT, whose definitions blanks separate, makes a new version. */
  event(kind: FileEventKind, file: number, fdt?: string, ddm = ""): void {
    const [edition, version] = [this.#edition, this.#versionsOf(file).length + 1];
    if (fdt) {
      const text = { name: "FILE", fdt: fdt.replaceAll(" ", "\n"), ddm, codePage: defaultCodePage(edition) };
      this.#versions.push({ ...text, file, version, edition, position: this.#entries.length + 1 });
    }
    this.append({ case: "fileEvent", value: { kind, definition: definitionToMessage(this.#latest(file)) } });
  }

  /** One transaction. A record given as JSON is stored or updated, and null deletes. */
  commit(file: number, records: [isn: number, record: object | null][], userId = "USER1"): void {
    const layout = layoutOf(this.#latest(file));
    const changes = records.map(([isn, record]) => {
      const before = this.#images.get(`${file}/${isn}`);
      const after = fromByteString(record ? layout.compress(recordFromJson(layout, record)) : "");
      this.#images.set(`${file}/${isn}`, after);
      return { file, isn: BigInt(isn), before, after };
    });
    this.append({ case: "transaction", value: { changes, userId, session: "1.7", sequence: 3 } });
  }

  append(content: Content): void {
    const [position, timeMicros] = [BigInt(this.#entries.length + 1), BigInt(Date.parse(this.time)) * 1000n];
    this.#entries.push(create(LogEntrySchema, { position, timeMicros, content }));
  }

  #versionsOf(file: number): (FdtVersion & { position: number })[] {
    return this.#versions.filter((version) => version.file === file);
  }

  #latest(file: number): FdtVersion {
    const latest = this.#versionsOf(file).at(-1);
    if (!latest) throw new Error(`file ${file} is not defined`);
    return latest;
  }
}
