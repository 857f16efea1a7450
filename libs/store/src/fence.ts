/** The right to write to a database. Every append and flush proves it in its own transaction. */
export interface Fence {
  database: number;
  epoch: number;
}

/** The epoch has moved on, and nothing was written. */
export class FencedError extends Error {
  override readonly name = "FencedError";

  constructor({ database, epoch }: Fence) {
    super(`epoch ${epoch} of database ${database} is over`);
  }
}
