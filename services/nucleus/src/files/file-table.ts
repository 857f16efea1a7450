import type { CatalogFile } from "@inverta/catalog";
import { type Definitions, GenerationReader } from "@inverta/store";
import type { Connections } from "../connections.ts";
import type { BufferPool } from "../pool/buffer-pool.ts";
import { FileRelations } from "./file-relations.ts";
import { OpenFile } from "./open-file.ts";

/** The files that calls can reach. */
export class FileTable {
  readonly #files = new Map<number, OpenFile>();
  readonly #connections: Connections;
  readonly #definitions: Definitions;
  readonly #pool: BufferPool;
  #relations: FileRelations | undefined;

  constructor(connections: Connections, definitions: Definitions, pool: BufferPool) {
    this.#connections = connections;
    this.#definitions = definitions;
    this.#pool = pool;
  }

  get relations(): FileRelations {
    this.#relations ??= new FileRelations(this.#files.values());
    return this.#relations;
  }

  get(number: number): OpenFile | undefined {
    return this.#files.get(number);
  }

  all(): OpenFile[] {
    return [...this.#files.values()].sort((a, b) => a.number - b.number);
  }

  /** The members of the file's expanded file in the order of their ISNs, or the file alone. */
  chainOf(file: OpenFile): OpenFile[] {
    const anchor = file.parameters.expandedAnchor;
    if (!anchor) return [file];
    const members = [...this.#files.values()].filter(
      ({ parameters }) => parameters.expandedAnchor === anchor,
    );
    return members.sort((a, b) => (a.parameters.minIsn ?? 0) - (b.parameters.minIsn ?? 0));
  }

  /** Replaces whatever had that number. The flush, or the restart, has compiled its definition. */
  open(state: CatalogFile): OpenFile {
    const definition = this.#definitions.known(state.file, state.version);
    if (!definition)
      throw new Error(`FDT version ${state.version} of file ${state.file} has not been compiled`);
    const tables = new GenerationReader(this.#connections.reads.sql, state.generation);
    const file = new OpenFile(definition, state, this.#pool, tables);
    this.#files.get(file.number)?.records.close();
    this.#files.set(file.number, file);
    this.#relations = undefined;
    return file;
  }

  remove(number: number): void {
    this.#files.get(number)?.records.close();
    this.#files.delete(number);
    this.#relations = undefined;
  }
}
