import type { MessageInitShape } from "@bufbuild/protobuf";
import { RelationKind, type RelationSchema } from "@inverta/api/utilities/v1/report";
import type { CatalogFile } from "@inverta/catalog";
import { parseFdt } from "@inverta/fdt";

type Relation = MessageInitShape<typeof RelationSchema>;

/** By file. A coupling or a constraint is stored with one of its files, and listed for both. */
export function relationsOf(files: readonly CatalogFile[]): Map<number, Relation[]> {
  const relations = new Map(files.map(({ file }): [number, Relation[]] => [file, []]));
  const add = (file: number, relation: Relation): void => {
    const known = relations.get(file);
    const isSame = ({ kind, otherFile, constraint }: Relation): boolean =>
      kind === relation.kind && otherFile === relation.otherFile && constraint === relation.constraint;
    if (!known?.some(isSame)) known?.push(relation);
  };
  const members = Map.groupBy(files, ({ parameters }) => parameters.expandedAnchor || undefined);
  members.delete(undefined);
  for (const { file, fdt, parameters } of files) {
    for (const { descriptor, otherFile, otherDescriptor } of parameters.couplings ?? []) {
      const kind = RelationKind.COUPLED;
      add(file, { kind, descriptor, otherFile, otherDescriptor });
      add(otherFile, { kind, descriptor: otherDescriptor, otherFile: file, otherDescriptor: descriptor });
    }
    for (const derived of parseFdt(fdt).derived) {
      if (derived.kind !== "constraint") continue;
      const { name: constraint, foreignKey, primaryFile, primaryKey } = derived;
      const own = { descriptor: foreignKey, otherFile: primaryFile, otherDescriptor: primaryKey };
      const other = { descriptor: primaryKey, otherFile: file, otherDescriptor: foreignKey };
      add(file, { kind: RelationKind.REFERS, constraint, ...own });
      add(primaryFile, { kind: RelationKind.REFERRED, constraint, ...other });
    }
    for (const { file: otherFile } of members.get(parameters.expandedAnchor) ?? [])
      if (otherFile !== file) add(file, { kind: RelationKind.EXPANDED, otherFile });
  }
  return relations;
}
