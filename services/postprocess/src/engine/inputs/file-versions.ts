import { InputError } from "@inverta/encoding";
import { FileLayout, Naming } from "@inverta/record";
import { dataForm } from "@inverta/sequential";
import type { SourceFile } from "../source.ts";
import type { InputDefinition, InputOptions } from "./options.ts";

export interface FileVersion {
  readonly definition: InputDefinition;
  readonly layout: FileLayout;
}

/** A chosen file and its FDTs. Its layouts are in the input's code page, so that text needs no conversion. */
export class FileVersions implements SourceFile {
  database: number;
  readonly file: number;
  readonly layouts = new Map<number, FileLayout>();
  readonly namings = new Map<number, Naming>();
  readonly #versions: [FileVersion, ...FileVersion[]];
  readonly #options: InputOptions;

  constructor(first: InputDefinition, options: InputOptions) {
    this.database = options.database || 1;
    this.file = first.file;
    this.#options = options;
    this.#versions = [this.#prepare(first)];
  }

  add(later: InputDefinition): void {
    this.#versions.push(this.#prepare(later));
  }

  /** The latest that has begun by this input and time. */
  versionAt(input: number, timeMicros: number): FileVersion {
    const begun = ({ definition: { fromInput = 0, fromMicros = 0 } }: FileVersion): boolean =>
      fromInput <= input && fromMicros <= timeMicros;
    return this.#versions.findLast(begun) ?? this.#versions[0];
  }

  #prepare(definition: InputDefinition): FileVersion {
    const { ebcdic, number: codePage } = dataForm(this.#options).encoding.codePage;
    const { fdt, merged, name } = definition;
    const version = this.layouts.size + 1;
    try {
      // Descriptors play no part in reading, and one that needs a site's exit could not be built.
      const layout = new FileLayout({
        fdt: { ...fdt, derived: [] },
        version,
        edition: ebcdic ? "mainframe" : "open",
        codePage,
      });
      this.layouts.set(version, layout);
      if (merged) this.namings.set(version, new Naming(fdt, merged));
      return { definition, layout };
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
    }
  }
}

export function filesOf(options: InputOptions): Map<number, FileVersions> {
  const files = new Map<number, FileVersions>();
  for (const definition of options.definitions) {
    const file = files.get(definition.file);
    if (file) file.add(definition);
    else files.set(definition.file, new FileVersions(definition, options));
  }
  return files;
}
