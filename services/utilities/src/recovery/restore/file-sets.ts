import type { SavedFile } from "@inverta/api/recovery/v1/save";
import type { CatalogFile, FileParameters } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { formatFdt, parseFdt } from "@inverta/fdt";
import { parametersFromMessage } from "@inverta/store";

export type RelatedFile = Pick<CatalogFile, "file" | "fdt" | "parameters">;

export function relatedFile({ definition, parameters }: SavedFile): RelatedFile {
  return {
    file: definition?.file ?? 0,
    fdt: definition?.fdt ?? "",
    parameters: parametersFromMessage(parameters),
  };
}

/** Coupled and expanded files are restored together or not at all. A database on its own also needs every primary file. */
export function checkSets(
  files: readonly RelatedFile[],
  isChosen: (file: number) => boolean,
  standsAlone: boolean,
): void {
  const isRestored = (number: number): boolean =>
    isChosen(number) && files.some(({ file }) => file === number);
  for (const related of files) {
    const { file, parameters } = related;
    const refuse = (other: number, relation: string): never => {
      throw new InputError(
        `file ${file} ${relation} file ${other}, so restore both or neither, from a save that has both`,
      );
    };
    for (const other of coupledBy(parameters))
      if (isRestored(file) !== isRestored(other)) refuse(other, "is coupled to");
    const anchor = parameters.expandedAnchor;
    if (anchor && isRestored(file) !== isRestored(anchor)) refuse(anchor, "forms an expanded file with");
    if (standsAlone && isRestored(file))
      for (const other of primariesOf(related))
        if (!isRestored(other)) refuse(other, "has a constraint that refers to");
  }
}

/** Each file after those that its definition names. */
export function inOrderOfNeed<File extends RelatedFile>(files: readonly File[]): File[] {
  const ordered = new Set<File>();
  const seen = new Set<File>();
  const visit = (file: File | undefined): void => {
    if (!file || seen.has(file)) return;
    seen.add(file);
    for (const number of [
      ...coupledBy(file.parameters),
      ...primariesOf(file),
      file.parameters.expandedAnchor,
    ])
      visit(files.find((other) => other.file === number));
    ordered.add(file);
  };
  for (const file of files) visit(file);
  return [...ordered];
}

/** The file under its new number, naming the others by theirs. */
export function renumbered(file: CatalogFile, numberOf: (file: number) => number): CatalogFile {
  const fdt = parseFdt(file.fdt);
  const derived = fdt.derived.map((each) =>
    "primaryFile" in each ? { ...each, primaryFile: numberOf(each.primaryFile) } : each,
  );
  const { couplings, expandedAnchor } = file.parameters;
  return {
    ...file,
    file: numberOf(file.file),
    fdt: formatFdt({ ...fdt, derived }),
    parameters: {
      ...file.parameters,
      couplings: couplings?.map((coupling) => ({ ...coupling, otherFile: numberOf(coupling.otherFile) })),
      expandedAnchor: expandedAnchor && numberOf(expandedAnchor),
    },
  };
}

function coupledBy({ couplings = [] }: FileParameters): number[] {
  return couplings.map(({ otherFile }) => otherFile);
}

function primariesOf({ fdt }: RelatedFile): number[] {
  return parseFdt(fdt).derived.flatMap((each) => ("primaryFile" in each ? each.primaryFile : []));
}
