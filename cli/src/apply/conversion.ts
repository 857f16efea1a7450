// From the input's FDT and code page to the file's.
import { ResponseError } from "@inverta/call";
import { type ByteString, InputError } from "@inverta/encoding";
import type { Source } from "@inverta/postprocess/engine";
import { type FileLayout, imageFdtVersion, type RecordValues, referencesIn } from "@inverta/record";
import { recordMover } from "@inverta/utilities/formats";
import type { SourceChange } from "./sorted-extract.ts";
import type { Target } from "./target.ts";

/** What a record is to be. The image is by the file's own FDT. */
export interface Wanted {
  readonly isn: number;
  readonly deleted: boolean;
  readonly image: ByteString;
  /** The LB fields of which the extract has only references. */
  readonly lacking: readonly string[];
}

/** The function throws an InputError, which names the record, for one that the file cannot take. */
export function converter(source: Source, target: Target, input: string): (change: SourceChange) => Wanted {
  const { file, layout, isns } = target;
  const readers = new Map<number, (image: ByteString) => RecordValues>();
  const read = (image: ByteString): RecordValues => {
    const version = imageFdtVersion(image);
    const from = source.files.get(file)?.layouts.get(version);
    if (!from) throw new Error(`file ${file} has no FDT ${version} in ${input}`);
    const reader = readers.get(version) ?? readerOf(from, layout);
    readers.set(version, reader);
    return reader(image);
  };
  return ({ isn, deleted, image }) => {
    try {
      if (isn < isns[0] || isn > isns[1])
        throw new InputError(`the file's ISNs run from ${isns.join(" to ")}`);
      if (deleted) return { isn, deleted, image: lastImage(layout, () => read(image)), lacking: [] };
      const record = read(image);
      layout.check(record);
      const lacking = layout.chunkedFields.filter((field) => referencesIn([field], record).length > 0);
      return { isn, deleted, image: layout.compress(record), lacking: lacking.map(({ name }) => name) };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      throw new InputError(`${input}, file ${file}, ISN ${isn}: ${error.message}`);
    }
  };
}

function readerOf(from: FileLayout, to: FileLayout): (image: ByteString) => RecordValues {
  try {
    const move = recordMover(from, to, []);
    return (image) => move(from.decompress(image), new Map());
  } catch (error) {
    // Its advice is for a load.
    throw error instanceof InputError ? new InputError(error.message.replace(/;.*/, "")) : error;
  }
}

/** A record can be deleted even if the file could not have held it. */
function lastImage(layout: FileLayout, read: () => RecordValues): ByteString {
  try {
    return layout.compress(read());
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return layout.compress(layout.emptyRecord());
  }
}

function isRefusal(error: unknown): error is Error {
  return error instanceof InputError || error instanceof ResponseError;
}
