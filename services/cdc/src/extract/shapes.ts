import type { FdtVersion } from "@inverta/catalog";
import type { ByteString } from "@inverta/encoding";
import { couldFollow, type FieldDefinition } from "@inverta/fdt";
import { imageFdtVersion } from "@inverta/record";
import { type CompiledDefinition, compileDefinition } from "@inverta/store";

/** The definition by which an image is written out. Its layout reads that image. */
export type Shape = CompiledDefinition;

/** A field that has become shorter may not hold the earlier values. */
function fitsInto(earlier: CompiledDefinition, later: CompiledDefinition): boolean {
  const [old, current] = [earlier.layout.fdt, later.layout.fdt];
  const room = (field: FieldDefinition | undefined): number =>
    !field?.length ? Number.POSITIVE_INFINITY : field.format === "P" ? field.length * 2 - 1 : field.length;
  return (
    earlier.codePage === later.codePage &&
    couldFollow(old, current) &&
    old.fields.every((field, index) => room(field) <= room(current.fields[index]))
  );
}

/**
 * ADACDC's and ADASEL's records do not name their FDT, so all records of a file should have one shape. An image
 * takes that of the last version which holds its values. A file has several shapes only if a field was shortened,
 * the code page was changed, or its number was defined again in another way.
 */
export class FileShapes {
  readonly #byVersion = new Map<number, Shape>();

  /** `versions` are one file's, oldest first. */
  constructor(versions: readonly FdtVersion[]) {
    const compiled = new Map<number, CompiledDefinition>();
    for (const version of versions) {
      compiled.set(
        version.version,
        compileDefinition(version, (earlier) => compiled.get(earlier)?.layout),
      );
    }
    let next: CompiledDefinition | undefined;
    for (const definition of [...compiled.values()].reverse()) {
      const later = next && fitsInto(definition, next) ? this.#byVersion.get(next.version) : undefined;
      this.#byVersion.set(definition.version, later ?? definition);
      next = definition;
    }
  }

  ofVersion(version: number): Shape {
    const shape = this.#byVersion.get(version);
    if (!shape) throw new Error(`an image needs FDT version ${version}, which is missing`);
    return shape;
  }

  ofImage(image: ByteString): Shape {
    return this.ofVersion(imageFdtVersion(image));
  }
}

/** For a file whose records came out in these FDT versions. */
export function mixedShapesWarning(file: number, versions: readonly number[]): string {
  return `file ${file} was changed or defined again, so its records have several layouts: those of FDT versions ${versions.join(", ")}, in that order`;
}
