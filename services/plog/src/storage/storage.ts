/** Where sealed segments are kept. Names are relative, with slashes. What is stored never changes. */
export interface ArchiveStorage {
  /** Names the place in messages. */
  readonly location: string;
  /** Stores all of the bytes durably, or none. Returns false, changing nothing, if the name is taken. */
  create(name: string, bytes: Uint8Array): Promise<boolean>;
  /** Undefined if there is no such name. */
  read(name: string): Promise<Buffer | undefined>;
  /** In bytes; undefined if there is no such name. */
  size(name: string): Promise<number | undefined>;
  /** The names in a folder, which ends in a slash, and in its subfolders, in no order. */
  list(folder: string): AsyncIterable<string>;
  /** Safe to repeat. */
  remove(name: string): Promise<void>;
}
