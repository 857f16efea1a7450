import { parentNames } from "./derived-rules.ts";
import { formatDerived } from "./dialects/open-systems-writer.ts";
import { type DerivedDefinition, type Fdt, optionTexts } from "./model.ts";

export interface FieldDescription {
  readonly name: string;
  readonly level: number;
  readonly length: number;
  /** Empty for a group. */
  readonly format: string;
  readonly options: readonly string[];
  readonly longName: string | null;
  readonly deleted?: true;
}

export interface DerivedDescription {
  readonly name: string;
  readonly kind: DerivedDefinition["kind"];
  readonly parents: readonly string[];
  /** The whole statement, in canonical form. */
  readonly definition: string;
  /** Of a hyperdescriptor, or of a mainframe's collation descriptor. */
  readonly exit?: number;
  readonly longName: string | null;
}

export interface FdtDescription {
  readonly fields: readonly FieldDescription[];
  readonly derived: readonly DerivedDescription[];
}

/** The FDT as `inverta fdt show --json` prints it. */
export function describeFdt(fdt: Fdt): FdtDescription {
  return {
    fields: fdt.fields.map((field) => ({
      name: field.name,
      level: field.level,
      length: field.length,
      format: field.format ?? "",
      options: optionTexts(field),
      longName: field.longName ?? null,
      ...(field.deleted && { deleted: true }),
    })),
    derived: fdt.derived.map((derived) => ({
      name: derived.name,
      kind: derived.kind,
      parents: parentNames(derived),
      definition: formatDerived(derived),
      ...("exit" in derived && { exit: derived.exit }),
      longName: derived.longName ?? null,
    })),
  };
}
