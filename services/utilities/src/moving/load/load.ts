import type { LoadStart } from "@inverta/api/utilities/v1/utilities";
import type { Catalog } from "@inverta/catalog";
import { InputError } from "@inverta/encoding";
import { type HyperExits, isnMax, type Naming } from "@inverta/record";
import type { Logger } from "@inverta/service";
import { buildGeneration, DuplicateError, type NewRecord } from "@inverta/store";
import { lockFile, switchGeneration } from "../../file-lock.ts";
import type { Nuclei } from "../../nuclei.ts";
import { type InputRecord, namedLayout, recordFormat } from "../formats.ts";
import { completed } from "./completion.ts";
import type { Upload } from "./upload.ts";

/**
 * Live tables are never touched: the records go into a new generation, which becomes the file with one log
 * entry. Whoever dies before that leaves a generation that no file uses, and the nucleus drops it.
 */
export async function load(
  {
    catalog,
    nuclei,
    log,
    hyperExits,
  }: { catalog: Catalog; nuclei: Nuclei; log: Logger; hyperExits: HyperExits },
  start: LoadStart,
  upload: Upload,
  signal: AbortSignal,
): Promise<{ recordsLoaded: bigint; topIsn: bigint }> {
  const format = recordFormat(start.format);
  const lock = await lockFile(nuclei, start, signal);
  const isns = new IsnAssigner(lock.topIsn);
  const named = namedLayout(lock, start.names);
  try {
    const input = format.read(named, upload.bytes(lock.signal))[Symbol.asyncIterator]();
    const first = await input.next();
    if (first.done) return isns.result;
    const records = async function* (): AsyncGenerator<NewRecord[]> {
      for (let batch: IteratorResult<InputRecord[]> = first; !batch.done; batch = await input.next()) {
        yield batch.value.map((record) => isns.assign(completed(lock, hyperExits, record)));
      }
    };
    await buildGeneration(catalog, lock, records()).catch((error: unknown) => {
      lock.signal.throwIfAborted();
      throw error instanceof DuplicateError ? describeDuplicate(error, named.naming, isns.hasChosen) : error;
    });
    await switchGeneration(nuclei, lock, isns.result, signal);
    log.info({ database: start.database, file: start.file, records: isns.count }, "loaded a file");
    return isns.result;
  } finally {
    lock.release();
  }
}

class IsnAssigner {
  count = 0;
  /** Whether any record came without an ISN. */
  hasChosen = false;
  #topIsn: number;

  constructor(topIsn: number) {
    this.#topIsn = topIsn;
  }

  get result(): { recordsLoaded: bigint; topIsn: bigint } {
    return { recordsLoaded: BigInt(this.count), topIsn: BigInt(this.#topIsn) };
  }

  assign({ line, isn: given, record }: InputRecord): NewRecord {
    const isn = given ?? this.#topIsn + 1;
    if (isn > isnMax) {
      throw new InputError(`no ISN is left above ${isnMax}; give the record one`, { line, field: "ISN" });
    }
    this.hasChosen ||= given === undefined;
    this.#topIsn = Math.max(this.#topIsn, isn);
    this.count++;
    return { isn, record, origin: line };
  }
}

/** Leaves the value out, since messages reach logs and traces. */
function describeDuplicate(
  { descriptor, earlier, later }: DuplicateError,
  naming: Naming,
  hasChosen: boolean,
): InputError {
  const place = { line: later.origin, field: descriptor ? naming.nameOf(descriptor).key : "ISN" };
  if (descriptor) {
    const other = earlier.origin ? `line ${earlier.origin}` : `the file's record with ISN ${earlier.isn}`;
    return new InputError(`the descriptor is unique, and ${other} has the same value`, place);
  }
  if (!earlier.origin) return new InputError(`the file already has a record with ISN ${later.isn}`, place);
  const hint = hasChosen ? " (a line without an ISN gets the next above the highest so far)" : "";
  return new InputError(`line ${earlier.origin} already has ISN ${later.isn}${hint}`, place);
}
