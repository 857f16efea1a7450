import type { Partition, PartitionedFile } from "@inverta/catalog";

type Options = Partial<Pick<Partition, "access" | "critical">>;

/** What one session has set for partitions, and what it has found. */
export class PartitionOptions {
  readonly #options = new Map<string, Options>();
  readonly #unavailable = new Set<string>();
  /** The ID of the partition whose record it last read or changed. */
  latest = 0;

  get isEmpty(): boolean {
    return this.#options.size === 0;
  }

  /** An option that is given as undefined is the file's own again. */
  set(
    file: PartitionedFile,
    id: number,
    changes: { [Name in keyof Options]: Options[Name] | undefined },
  ): void {
    const key = keyOf(file, id);
    const options = Object.entries({ ...this.#options.get(key), ...changes }).filter(
      ([, value]) => value !== undefined,
    );
    if (options.length > 0) this.#options.set(key, Object.fromEntries(options));
    else this.#options.delete(key);
  }

  /** All partitions, with the session's options. */
  of(file: PartitionedFile): readonly Partition[] {
    const { partitions } = file.partitioning;
    return this.isEmpty
      ? partitions
      : partitions.map((partition) => ({ ...partition, ...this.#options.get(keyOf(file, partition.id)) }));
  }

  visible(file: PartitionedFile): Partition[] {
    const all = this.of(file);
    const only = all.filter(({ access }) => access === "only");
    return only.length > 0 ? only : all.filter(({ access }) => access !== "none");
  }

  noteAvailability(file: PartitionedFile, id: number, isAvailable: boolean): void {
    if (!isAvailable) this.#unavailable.add(keyOf(file, id));
    else if (this.#unavailable.size > 0) this.#unavailable.delete(keyOf(file, id));
  }

  /** When the session last tried it. */
  wasUnavailable(file: PartitionedFile, id: number): boolean {
    return this.#unavailable.has(keyOf(file, id));
  }
}

function keyOf({ database, file }: PartitionedFile, id: number): string {
  return `${database}/${file}/${id}`;
}
