import { InputError, quoteInput } from "@inverta/encoding";
import { type ElementaryField, type FileLayout, type LayoutField, Naming } from "@inverta/record";

/** A field or a group, through all the FDT versions of a run. */
export interface FieldHistory {
  readonly key: string;
  readonly name: string;
  readonly newest: LayoutField;
  /** Of the newest version that has the field. */
  readonly naming: Naming;
  /** The groups that hold it, outermost first. */
  readonly parents: readonly FieldHistory[];
  readonly versions: Map<number, LayoutField>;
}

function sameValues(left: ElementaryField, right: ElementaryField): boolean {
  return (
    left.format === right.format &&
    left.multiple === right.multiple &&
    left.periodicGroup?.name === right.periodicGroup?.name &&
    left.dateTimeMask === right.dateTimeMask &&
    (left.format !== "G" || left.length === right.length)
  );
}

/** A file number that was defined again may use a name for another kind of field. */
function sameKind(left: LayoutField, right: LayoutField): boolean {
  return left.kind === "field" && right.kind === "field" ? sameValues(left, right) : left.kind === right.kind;
}

/** In the order of the newest FDT, then what only older ones have. */
export function fieldHistories(
  layouts: Iterable<FileLayout>,
  namings: ReadonlyMap<number, Naming> | undefined,
): FieldHistory[] {
  const histories: FieldHistory[] = [];
  const byShortName = new Map<string, FieldHistory[]>();
  for (const { fields, version } of [...layouts].sort((left, right) => right.version - left.version)) {
    const naming = namings?.get(version) ?? Naming.short;
    const visit = (field: LayoutField, parents: readonly FieldHistory[]): void => {
      const kinds = byShortName.get(field.name) ?? [];
      let history = kinds.find(({ newest }) => sameKind(newest, field));
      if (!history) {
        const suffix = kinds.length > 0 ? `_V${version}` : "";
        const name = naming.nameOf(field.name).key + suffix;
        history = { key: field.name + suffix, name, newest: field, naming, parents, versions: new Map() };
        byShortName.set(field.name, [...kinds, history]);
        histories.push(history);
      }
      history.versions.set(version, field);
      if (field.kind !== "field") for (const member of field.members) visit(member, [...parents, history]);
    };
    for (const field of fields) visit(field, []);
  }
  return histories;
}

/** By short name, long name or alias, and failing that in upper case. */
export function findField(
  histories: readonly FieldHistory[],
  namings: readonly Naming[],
  written: string,
): FieldHistory {
  for (const name of [written, written.toUpperCase()]) {
    for (const key of [name, ...namings.map((naming) => naming.find(name)?.shortName)]) {
      const found = histories.find((history) => history.key === key);
      if (found) return found;
    }
  }
  throw new InputError(
    `the layout options name ${quoteInput(written)}, which is no field or group of the file`,
  );
}
