import { create } from "@bufbuild/protobuf";
import {
  Edition,
  type FileDefinition,
  FileDefinitionSchema,
  type FileParameters as ParametersMessage,
} from "@inverta/api/catalog/v1/catalog";
import type { Catalog, Database, FdtVersion, FileParameters } from "@inverta/catalog";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, Naming } from "@inverta/record";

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
  const { isnReuse, programRefresh, systemFieldValuesMax } = message;
  const couplings = message.couplings.map(({ descriptor, otherFile, otherDescriptor }) => ({
    descriptor,
    otherFile,
    otherDescriptor,
  }));
  return { isnReuse, programRefresh, systemFieldValuesMax, couplings };
}

export function layoutOf({ fdt, version, edition, codePage }: FdtVersion): FileLayout {
  return new FileLayout({ fdt: parseFdt(fdt), version, edition, codePage });
}

export interface CompiledDefinition extends FdtVersion {
  layout: FileLayout;
  /** Long names, decimals and dates; `Naming.short` without a DDM. */
  naming: Naming;
}

export function compileDefinition(definition: FdtVersion): CompiledDefinition {
  const layout = layoutOf(definition);
  return { ...definition, layout, naming: Naming.of(layout.fdt, definition.ddm) };
}

/** The FDT versions of one database, fetched and compiled once each. They never change. */
export class Definitions {
  readonly #catalog: Catalog;
  readonly #database: number;
  readonly #known = new Map<number, CompiledDefinition>();

  constructor(catalog: Catalog, database: number) {
    this.#catalog = catalog;
    this.#database = database;
  }

  add(definition: FdtVersion): CompiledDefinition {
    const compiled = this.known(definition.file, definition.version) ?? compileDefinition(definition);
    this.#known.set(keyOf(definition.file, definition.version), compiled);
    return compiled;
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
}

function keyOf(file: number, version: number): number {
  return file * 0x1_0000 + version;
}
