import { randomBytes } from "node:crypto";
import { type ByteString, toByteString } from "@inverta/encoding";
import { chunkBytesMax, type LargeObjectReference, type RecordValues, referenceOf } from "@inverta/record";
import { appendChunks, readChunkedRange, readChunks } from "@inverta/store";
import { withObjects } from "@inverta/store/recovery";
import type { CallContext } from "../calls/call-context.ts";
import type { OpenFile } from "../files/open-file.ts";

const compareBytes = 16 * chunkBytesMax;

/**
 * Compares a logged record with a stored one, and makes a logged one fit to be stored again. A large value comes
 * back as a new object: its old one may be released, and the log's readers count on that one's later chunks.
 */
export class EarlierValues {
  readonly #context: CallContext;
  readonly #file: OpenFile;
  /** For a logged reference, the stored one with the same bytes. */
  readonly #stored = new Map<ByteString, ByteString>();

  constructor(context: CallContext, file: OpenFile) {
    this.#context = context;
    this.#file = file;
  }

  /** Takes records, or any part of them. */
  async areSame(logged: unknown, stored: unknown): Promise<boolean> {
    if (Array.isArray(logged) && Array.isArray(stored)) {
      if (logged.length !== stored.length) return false;
      for (const [at, slot] of logged.entries()) if (!(await this.areSame(slot, stored[at]))) return false;
      return true;
    }
    if (typeof logged !== "string" || typeof stored !== "string") return logged === stored;
    const [left, right] = [referenceOf(logged), referenceOf(stored)];
    if (!left || !right) return logged === stored;
    if (logged !== stored && !(await this.#haveSameBytes(left, right))) return false;
    this.#stored.set(logged, stored);
    return true;
  }

  async revived(record: RecordValues): Promise<RecordValues> {
    return this.#file.layout.chunkedFields.length === 0
      ? record
      : ((await this.#revive(record)) as RecordValues);
  }

  async #revive(slot: unknown): Promise<unknown> {
    if (Array.isArray(slot)) return Array.fromAsync(slot, (each) => this.#revive(each));
    const reference = typeof slot === "string" ? referenceOf(slot) : undefined;
    if (!reference) return slot;
    const value = slot as ByteString;
    if (this.#stored.has(value)) return this.#stored.get(value);
    const { nucleus, session } = this.#context;
    const id = randomBytes(16).toString("hex");
    session.transaction.newObjects.add(id);
    for await (const chunk of readChunks(nucleus.catalog.sql, {
      object: reference.id,
      first: 1,
      last: reference.chunks,
    })) {
      this.#context.proceed();
      const copy = { id, number: chunk.number, offset: chunk.offset, bytes: toByteString(chunk.data) };
      await appendChunks(nucleus.catalog.sql, nucleus.lease.fence, this.#file.number, [copy]);
    }
    return withObjects([value], () => id)[0];
  }

  async #haveSameBytes(left: LargeObjectReference, right: LargeObjectReference): Promise<boolean> {
    const { sql } = this.#context.nucleus.catalog;
    if (left.bytes !== right.bytes) return false;
    for (let offset = 0; offset < left.bytes; offset += compareBytes) {
      this.#context.proceed();
      const length = Math.min(compareBytes, left.bytes - offset);
      const [one, other] = await Promise.all(
        [left, right].map((each) => readChunkedRange(sql, each, offset, length)),
      );
      if (one !== other) return false;
    }
    return true;
  }
}
