// A file's definition names other files by number. In another place, those numbers may mean others or none.
import { clone, create } from "@bufbuild/protobuf";
import {
  type FileDefinition,
  FileDefinitionSchema,
  type FileParameters,
  FileParametersSchema,
} from "@inverta/api/catalog/v1/catalog";
import { formatFdt, parseFdt } from "@inverta/fdt";

export interface Described {
  readonly definition: FileDefinition;
  readonly parameters: FileParameters | undefined;
}

export interface Relocation {
  /** The new number of each file that moves. */
  readonly numbers: ReadonlyMap<number, number>;
  /** The files that the database has. */
  readonly existing: ReadonlySet<number>;
  /** Empty keeps the name. */
  readonly name: string;
}

export function relocated(
  given: Described,
  { numbers, existing, name }: Relocation,
  warn: (line: string) => void,
): Described {
  const moved = (file: number): number => numbers.get(file) ?? file;
  const definition = clone(FileDefinitionSchema, given.definition);
  const parameters = clone(FileParametersSchema, given.parameters ?? create(FileParametersSchema));
  const fdt = parseFdt(definition.fdt);
  const derived = fdt.derived.map((item) =>
    item.kind === "constraint" ? { ...item, primaryFile: moved(item.primaryFile) } : item,
  );
  Object.assign(definition, {
    file: moved(definition.file),
    name: name || definition.name,
    fdt: formatFdt({ ...fdt, derived }),
  });
  parameters.couplings = parameters.couplings.flatMap((coupling) => {
    const { otherFile } = coupling;
    if (numbers.has(otherFile) || existing.has(otherFile))
      return { ...coupling, otherFile: moved(otherFile) };
    warn(
      `file ${definition.file} is no longer coupled to file ${otherFile}, which the database does not have`,
    );
    return [];
  });
  const anchor = parameters.expandedAnchor;
  if (
    anchor !== 0 &&
    !numbers.has(anchor) &&
    (definition.file !== given.definition.file || !existing.has(anchor))
  ) {
    warn(`file ${definition.file} is no longer part of the expanded file ${anchor}`);
    parameters.expandedAnchor = 0;
  } else if (anchor !== 0) parameters.expandedAnchor = moved(anchor);
  return { definition, parameters };
}

/** Each file after those that it refers to, as far as that can be. */
export function inOrderOfNeed<File extends Described>(files: readonly File[]): File[] {
  const ordered: File[] = [];
  const seen = new Set<File>();
  const byNumber = new Map(files.map((file) => [file.definition.file, file]));
  const visit = (file: File | undefined): void => {
    if (!file || seen.has(file)) return;
    seen.add(file);
    const { definition, parameters } = file;
    for (const item of parseFdt(definition.fdt).derived)
      if (item.kind === "constraint") visit(byNumber.get(item.primaryFile));
    for (const { otherFile } of parameters?.couplings ?? []) visit(byNumber.get(otherFile));
    visit(byNumber.get(parameters?.expandedAnchor ?? 0));
    ordered.push(file);
  };
  files.forEach(visit);
  return ordered;
}
