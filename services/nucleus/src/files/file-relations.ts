import { ResponseError, type SoftCoupling } from "@inverta/call";
import type { FileParameters } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { type Constraint, type FileLayout, joinFields, keysMatch } from "@inverta/record";

export interface RelatedFile {
  number: number;
  layout: FileLayout;
  parameters: FileParameters;
}

interface Reference {
  /** The one with the foreign key. */
  file: number;
  constraint: Constraint;
}

/** The referential constraints and couplings between a database's files. Each is defined on one side only. */
export class FileRelations {
  /** The physical ones, each in both directions. */
  readonly couplings: SoftCoupling[] = [];
  readonly #references = new Map<number, Reference[]>();
  readonly #constrained = new Set<number>();

  constructor(files: Iterable<RelatedFile>) {
    for (const { number: file, layout, parameters } of files) {
      for (const constraint of layout.constraints) {
        const { primaryFile } = constraint;
        this.#references.set(primaryFile, [...this.referringTo(primaryFile), { file, constraint }]);
        this.#constrained.add(file).add(primaryFile);
      }
      for (const { descriptor, otherFile, otherDescriptor } of parameters.couplings ?? []) {
        this.couplings.push(
          { file, field: descriptor, otherFile, otherField: otherDescriptor },
          { file: otherFile, field: otherDescriptor, otherFile: file, otherField: descriptor },
        );
      }
    }
  }

  referringTo(file: number): readonly Reference[] {
    return this.#references.get(file) ?? [];
  }

  /** In words, another file's constraint that needs this one's records. */
  referenceFromOutside(file: number): string | undefined {
    const found = this.referringTo(file).find((reference) => reference.file !== file);
    return found && `constraint ${found.constraint.name} of file ${found.file} refers to it`;
  }

  /** Whether the file has a foreign key, or a primary key that one refers to. */
  isConstrained(file: number): boolean {
    return this.#constrained.has(file);
  }
}

/** Throws an InputError unless all constraints and couplings hold once these files are new or changed. */
export function checkRelationsAround(changed: readonly RelatedFile[], present: readonly RelatedFile[]): void {
  const files = new Map([...present, ...changed].map((file) => [file.number, file]));
  for (const file of files.values()) {
    try {
      checkRelations(file, (number) => files.get(number));
    } catch (error) {
      if (!(error instanceof InputError) || changed.includes(file)) throw error;
      throw new InputError(`file ${file.number} depends on what would change: ${error.message}`);
    }
  }
}

function checkRelations(
  { number, layout, parameters }: RelatedFile,
  existing: (file: number) => RelatedFile | undefined,
): void {
  for (const { name, foreignKey, primaryFile, primaryKey } of layout.constraints) {
    const primary = primaryFile === number ? layout : existing(primaryFile)?.layout;
    const fault = primary
      ? keysMatch(layout, foreignKey.name, primary, primaryKey)
      : `there is no file ${primaryFile}`;
    if (fault) throw new InputError(fault, { field: name });
    if (parameters.expandedAnchor || existing(primaryFile)?.parameters.expandedAnchor)
      throw new InputError("an expanded file cannot take part in a constraint", { field: name });
  }
  const coupled = new Set<number>();
  for (const { descriptor, otherFile, otherDescriptor } of parameters.couplings ?? []) {
    const refuse = (cause: string): never => {
      throw new InputError(`the coupling to file ${otherFile} is not possible: ${cause}`, {
        field: descriptor,
      });
    };
    const other = existing(otherFile)?.layout ?? refuse("there is no such file yet");
    if (parameters.expandedAnchor || existing(otherFile)?.parameters.expandedAnchor)
      refuse("a member of an expanded file cannot be coupled");
    if (coupled.has(otherFile)) refuse("two files can have one coupling only");
    coupled.add(otherFile);
    if (!layout.descriptor(descriptor) || !other.descriptor(otherDescriptor)) {
      refuse(`${descriptor} here and ${otherDescriptor} there must both be descriptors`);
    }
    try {
      joinFields(layout, descriptor, other, otherDescriptor);
    } catch (error) {
      if (!(error instanceof ResponseError)) throw error;
      refuse(error.message);
    }
  }
}
