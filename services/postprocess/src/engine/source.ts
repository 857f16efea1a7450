import type { ByteString } from "@inverta/encoding";
import type { FileLayout, Naming } from "@inverta/record";

export type ChangeKind = "store" | "update" | "delete";

/** A store, update or delete of one record. The images are in our compressed form, which names its FDT version. */
export interface Change {
  readonly kind: ChangeKind;
  /** As the input has it, which for an expanded file is the component. */
  readonly file: number;
  readonly isn: number;
  /** Empty for a store, and for an update if the source has no `beforeImages`. */
  readonly before: ByteString;
  /** Empty for a delete. */
  readonly after: ByteString;
  /** Since 1970. */
  readonly timeMicros: number;
  readonly user: string;
  /** It undoes an earlier change. `kind` is still what its images show: undoing a delete is a store. */
  readonly backout: boolean;
  /** On a store or delete that may be half of an update. The sort must keep it, for `Source.rejoin`. */
  readonly half?: Half | undefined;
}

/** ADASEL writes an update as two records, with any number of others between them. */
export interface Half {
  /** The record's place among those of all inputs. */
  readonly ordinal: number;
  /** What the halves of one update have in common. */
  readonly key: string;
  /** The record and its ISN as they were read, if it may have to follow its other half to the reject file. */
  readonly kept?: { readonly raw: ByteString; readonly isn: number } | undefined;
}

/** A utility run, which changes a file's records without logging them. "emptied" is a refresh or a delete of the file. */
export interface FileEvent {
  readonly kind: "loaded" | "emptied";
  readonly file: number;
  /** For messages: "position 12", "record 7 of night.cdco". */
  readonly place: string;
}

/** A change in the sort. Its ISN is the logical one. */
export interface NumberedChange extends Change {
  /** The file whose rows it goes to. */
  readonly anchor: number;
  /** The place of its first image among all images of the input, from 1. */
  readonly sequence: number;
}

/** How the images of one file are read. */
export interface SourceFile {
  readonly database: number;
  readonly file: number;
  /** By FDT version: the current one, and that of every image. */
  readonly layouts: ReadonlyMap<number, FileLayout>;
  /** Likewise. A version without a DDM may be missing. */
  readonly namings?: ReadonlyMap<number, Naming>;
}

/** Where changes come from. All but `changes` and `beforeImages` may grow until `changes` has ended. */
export interface Source {
  /** In the order in which they happened to each record, and of the chosen files only. It is read once. */
  readonly changes: AsyncIterable<readonly (Change | FileEvent)[]>;
  /** By file number: every chosen file, even one without changes. */
  readonly files: ReadonlyMap<number, SourceFile>;
  /** False if updates come without a before image, as from ADACDC. Only Delta can be made from those. */
  readonly beforeImages: boolean;
  readonly warnings: readonly string[];
  /** Input records that were diverted to the reject file. */
  readonly rejected: number;
  /** Every pass over the sorted changes goes through this, which makes updates of the halves that belong together. */
  readonly rejoin?: (sorted: AsyncIterable<readonly NumberedChange[]>) => AsyncIterable<NumberedChange[]>;
  /** Call it after the last pass, before `warnings` and `rejected` are read. It writes the reject file. */
  readonly finish?: () => Promise<void>;
  /** How far the reading has come, for a source that is read from files. A pipe has no total. */
  readonly progress?: { readonly bytesRead: number; readonly bytesTotal?: number | undefined };
}

export function isFileEvent(item: Change | FileEvent): item is FileEvent {
  return item.kind === "loaded" || item.kind === "emptied";
}
