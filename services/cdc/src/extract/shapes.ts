import type { FdtVersion } from "@inverta/catalog";
import type { ByteString } from "@inverta/encoding";
import type { FieldDefinition } from "@inverta/fdt";
import { imageFdtVersion } from "@inverta/record";
import { type CompiledDefinition, compileDefinition } from "@inverta/store";

/** The definition by which an image is written out. Its layout reads that image. */
export type Shape = CompiledDefinition;

function sameField(left: FieldDefinition, right: FieldDefinition | undefined): boolean {
  const essence = ({ name, level, format, length, options, dateTimeMask }: FieldDefinition): string =>
    [name, level, format, length, dateTimeMask, ...options].join();
  return right !== undefined && essence(left) === essence(right);
}

function onlyAddsFields(earlier: CompiledDefinition, later: CompiledDefinition): boolean {
  const [old, { fields, derived }] = [earlier.layout.fdt, later.layout.fdt];
  return (
    earlier.codePage === later.codePage &&
    old.fields.every((field, index) => sameField(field, fields[index])) &&
    old.derived.every(({ name }, index) => name === derived[index]?.name)
  );
}

/**
 * ADACDC's and ADASEL's records do not name their FDT, so all records of a file should have one shape. An image
 * takes that of the last version which only adds fields to its own. A file has several shapes only if its number
 * was defined again in another way.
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
      const later = next && onlyAddsFields(definition, next) ? this.#byVersion.get(next.version) : undefined;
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
  return `file ${file} was defined again, so its records have several layouts: those of FDT versions ${versions.join(", ")}, in that order`;
}
