import { type ByteString, InputError } from "@inverta/encoding";
import { formatFdt } from "@inverta/fdt";
import { type FileLayout, imageFdtVersion, type RecordValues } from "@inverta/record";
import type { Flag, FlaggedImage } from "./modes.ts";
import type { Row } from "./sinks/contract.ts";
import type { Source, SourceFile } from "./source.ts";

/** A batch of the merge can be many megabytes, and far more once it is decoded. */
const batchImageBytes = 256 * 1024;

export function sourceFileOf(source: Source, file: number): SourceFile {
  const found = source.files.get(file);
  if (!found) throw new InputError(`file ${file} has no FDT`);
  return found;
}

interface Layouts {
  /** That which wrote the image. */
  readonly own: FileLayout;
  /** The anchor's with the same fields, whose version may have another number. */
  readonly shared: FileLayout;
}

export function layoutFinder(source: Source, anchor: number): (file: number, image: string) => Layouts {
  const found = new Map<number, Layouts>();
  const shapeOf = ({ fdt, storage }: FileLayout): string =>
    `${storage.codePage.number} ${formatFdt({ ...fdt, derived: [] })}`;
  function find(file: number, version: number): Layouts {
    const own = sourceFileOf(source, file).layouts.get(version);
    if (!own) throw new Error(`an image of file ${file} needs FDT version ${version}, which is missing`);
    if (file === anchor) return { own, shared: own };
    const twin = [...sourceFileOf(source, anchor).layouts.values()].find(
      (each) => shapeOf(each) === shapeOf(own),
    );
    if (!twin) throw new InputError(`file ${file} has other fields than its anchor, file ${anchor}`);
    return { own, shared: twin };
  }
  return (file, image) => {
    const version = imageFdtVersion(image);
    const key = file * 0x10000 + version;
    const known = found.get(key);
    if (known) return known;
    const layouts = find(file, version);
    found.set(key, layouts);
    return layouts;
  };
}

class ImageRow implements Row {
  readonly flag: Flag;
  readonly isn: number;
  readonly sequence: number;
  readonly timeMicros: number;
  readonly user: string;
  readonly backout: boolean;
  readonly layout: FileLayout;
  readonly image: ByteString;
  readonly #own: FileLayout;
  #record: RecordValues | undefined;

  constructor({ flag, image, sequence, change }: FlaggedImage, { own, shared }: Layouts) {
    this.flag = flag;
    this.isn = change.isn;
    this.sequence = sequence;
    this.timeMicros = change.timeMicros;
    this.user = change.user;
    this.backout = change.backout;
    this.layout = shared;
    this.image = image;
    this.#own = own;
  }

  get record(): RecordValues {
    this.#record ??= this.#own.decompress(this.image);
    return this.#record;
  }
}

export async function* decodeRows(
  source: Source,
  anchor: number,
  batches: AsyncIterable<FlaggedImage[]>,
): AsyncGenerator<Row[]> {
  const layoutOf = layoutFinder(source, anchor);
  let rows: Row[] = [];
  let bytes = 0;
  for await (const images of batches) {
    for (const flagged of images) {
      const { image, change } = flagged;
      rows.push(new ImageRow(flagged, layoutOf(change.file, image)));
      bytes += image.length + 100;
      if (bytes < batchImageBytes) continue;
      yield rows;
      [rows, bytes] = [[], 0];
    }
  }
  yield rows;
}
