import type { ByteString } from "@inverta/encoding";
import { couldFollow } from "@inverta/fdt";
import { type FileLayout, imageFdtVersion } from "@inverta/record";

/**
 * The engine shows each image with the fields of its own FDT version. That would show a field that has been
 * deleted since, miss one that has been undeleted, and take U turned P for another field. So the images of such
 * versions are written again in the file's latest.
 */
export class Restater {
  readonly #files = new Map<number, { latest: FileLayout; outdated: Map<number, FileLayout> }>();

  /** The first of a file is its latest. Returns whether no image of this version will be left. */
  takes(file: number, layout: FileLayout): boolean {
    const known = this.#files.get(file);
    if (!known) this.#files.set(file, { latest: layout, outdated: new Map() });
    if (!known || !isOutdated(layout, known.latest)) return false;
    known.outdated.set(layout.version, layout);
    return true;
  }

  restate(file: number, image: ByteString): ByteString {
    const known = this.#files.get(file);
    const own = image && known?.outdated.size ? known.outdated.get(imageFdtVersion(image)) : undefined;
    return known && own ? known.latest.compress(known.latest.adopt(own.decompress(image), own)) : image;
  }
}

function isOutdated({ fdt, storage }: FileLayout, latest: FileLayout): boolean {
  if (storage.codePage.blank !== latest.storage.codePage.blank || !couldFollow(fdt, latest.fdt)) return false;
  return fdt.fields.some(({ hidden, format, options, dateTimeMask }, index) => {
    const now = latest.fdt.fields[index];
    return (
      hidden !== now?.hidden ||
      format !== now?.format ||
      dateTimeMask !== now?.dateTimeMask ||
      options.includes("NC") !== now?.options.includes("NC")
    );
  });
}
