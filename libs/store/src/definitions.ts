import { create } from "@bufbuild/protobuf";
import {
  Edition,
  type FileDefinition,
  FileDefinitionSchema,
  type FileParameters as ParametersMessage,
} from "@inverta/api/catalog/v1/catalog";
import type { Catalog, Database, FdtVersion, FileParameters } from "@inverta/catalog";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, type FileLayoutOptions, Naming } from "@inverta/record";

export function editionToMessage(edition: Database["edition"]): Edition {
  return edition === "mainframe" ? Edition.MAINFRAME : Edition.OPEN;
}

export function editionFromMessage(edition: Edition): Database["edition"] {
  return edition === Edition.MAINFRAME ? "mainframe" : "open";
}

export function definitionToMessage({
  file,
  name,
  version,
  fdt,
  ddm,
  codePage,
  edition,
}: FdtVersion): FileDefinition {
  const fields = { file, name, fdtVersion: version, fdt, ddm, codePage, edition: editionToMessage(edition) };
  return create(FileDefinitionSchema, fields);
}

export function definitionFromMessage(message: FileDefinition): FdtVersion {
  const { file, name, fdtVersion, fdt, ddm, codePage, edition } = message;
  return { file, name, version: fdtVersion, fdt, ddm, codePage, edition: editionFromMessage(edition) };
}

export function parametersFromMessage(message: ParametersMessage | undefined): FileParameters {
  if (!message) return {};
  const { $typeName, $unknown, couplings, protection, ...values } = message;
  return {
    ...values,
    protection: protection && {
      readLevel: protection.readLevel,
      updateLevel: protection.updateLevel,
      fields: protection.fields.map(({ name, readLevel, updateLevel }) => ({ name, readLevel, updateLevel })),
    },
    couplings: couplings.map(({ descriptor, otherFile, otherDescriptor }) => ({
      descriptor,
      otherFile,
      otherDescriptor,
    })),
  };
}

type Earlier = FileLayoutOptions["earlier"];

export function layoutOf({ fdt, version, edition, codePage }: FdtVersion, earlier?: Earlier): FileLayout {
  return new FileLayout({ fdt: parseFdt(fdt), version, edition, codePage, earlier });
}

export interface CompiledDefinition extends FdtVersion {
  layout: FileLayout;
  /** Long names, decimals and dates; `Naming.short` without a DDM. */
  naming: Naming;
}

export function compileDefinition(definition: FdtVersion, earlier?: Earlier): CompiledDefinition {
  const layout = layoutOf(definition, earlier);
  return { ...definition, layout, naming: Naming.of(layout.fdt, definition.ddm) };
}

/**
 * The FDT versions of one database, fetched and compiled once each. They never change. A record keeps its image
 * when fields are added, so a layout from here also reads the images of its file's earlier versions.
 */
export class Definitions {
  readonly #catalog: Catalog;
  readonly #database: number;
  readonly #known = new Map<number, CompiledDefinition>();
  /** Fetched with a later version, and compiled only if an image needs them. */
  readonly #earlier = new Map<number, FdtVersion>();

  constructor(catalog: Catalog, database: number) {
    this.#catalog = catalog;
    this.#database = database;
  }

  /** For a definition from a log entry, which the catalog may not have yet. */
  async add(definition: FdtVersion): Promise<CompiledDefinition> {
    const { file, version } = definition;
    const known = this.known(file, version);
    if (known) return known;
    if (version > 1) {
      for (const earlier of await this.#catalog.files.versionsUpTo(this.#database, file, version - 1))
        this.#earlier.set(keyOf(file, earlier.version), earlier);
    }
    return this.#compile(definition);
  }

  known(file: number, version: number): CompiledDefinition | undefined {
    return this.#known.get(keyOf(file, version));
  }

  async get(file: number, version: number): Promise<CompiledDefinition> {
    const definition =
      this.known(file, version) ?? (await this.#catalog.files.findVersion(this.#database, file, version));
    if (!definition) {
      throw new Error(
        `the catalog has no FDT version ${version} of file ${file} in database ${this.#database}`,
      );
    }
    return this.add(definition);
  }

  #compile(definition: FdtVersion): CompiledDefinition {
    const { file, version } = definition;
    const compiled =
      this.known(file, version) ??
      compileDefinition(definition, (wanted) => {
        const earlier = this.known(file, wanted) ?? this.#earlier.get(keyOf(file, wanted));
        return earlier && this.#compile(earlier).layout;
      });
    this.#known.set(keyOf(file, version), compiled);
    return compiled;
  }
}

function keyOf(file: number, version: number): number {
  return file * 0x1_0000 + version;
}
