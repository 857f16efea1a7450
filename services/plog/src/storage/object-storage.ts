import { Code, ConnectError } from "@connectrpc/connect";
import { messageOf, type NatsLink } from "@inverta/service";
import { JetStreamApiCodes, JetStreamApiError, type JetStreamManager, jetstream } from "@nats-io/jetstream";
import { type ObjectInfo, Objm } from "@nats-io/obj";
import type { ArchiveStorage } from "./storage.ts";

interface Access {
  readonly stores: Objm;
  readonly streams: JetStreamManager["streams"];
}

/** An archive in a bucket of the JetStream object store. A bucket that is absent counts as empty. */
export class ObjectStorage implements ArchiveStorage {
  readonly location: string;
  readonly #nats: NatsLink;
  readonly #bucket: string;
  readonly #stream: string;

  constructor(nats: NatsLink, bucket: string) {
    this.location = `JetStream bucket ${bucket}`;
    this.#nats = nats;
    this.#bucket = bucket;
    this.#stream = `OBJ_${bucket}`;
  }

  async create(name: string, bytes: Uint8Array): Promise<boolean> {
    const created = await this.#use(async ({ stores }) => {
      const store = await stores.create(this.#bucket, {
        description: "Inverta's protection log archive",
        replicas: this.#nats.replicas,
      });
      const info = await store.info(name);
      if (info && !info.deleted) return false;
      await store.putBlob({ name }, bytes);
      return true;
    });
    if (created === undefined) throw new ConnectError(`${this.location} has been deleted`, Code.DataLoss);
    return created;
  }

  /** The library's own reading waits for ever for pieces that are lost. This ends, and the checksum tells. */
  read(name: string): Promise<Buffer | undefined> {
    return this.#use(async (access) => {
      const info = await this.#info(access, name);
      if (!info) return undefined;
      const pieces: Uint8Array[] = [];
      const next = { seq: 1, next_by_subj: this.#piecesOf(info) };
      while (pieces.length < info.chunks) {
        const message = await access.streams.getMessage(this.#stream, { ...next });
        if (!message) break;
        pieces.push(message.data);
        next.seq = message.seq + 1;
      }
      return Buffer.concat(pieces);
    });
  }

  size(name: string): Promise<number | undefined> {
    return this.#use(async (access) => (await this.#info(access, name))?.size);
  }

  async *list(folder: string): AsyncGenerator<string> {
    const prefix = `$O.${this.#bucket}.M.`;
    const info = await this.#use(({ streams }) =>
      streams.info(this.#stream, { subjects_filter: `${prefix}>` }),
    );
    for (const subject of Object.keys(info?.state.subjects ?? {})) {
      const name = Buffer.from(subject.slice(prefix.length), "base64url").toString();
      if (name.startsWith(folder)) yield name;
    }
  }

  /** The library would leave a marker for every name, and after a crash the pieces too. */
  remove(name: string): Promise<void> {
    return this.#use(async (access) => {
      const info = await this.#info(access, name);
      if (info) await access.streams.purge(this.#stream, { filter: this.#piecesOf(info) });
      const encoded = Buffer.from(name).toString("base64").replaceAll("+", "-").replaceAll("/", "_");
      await access.streams.purge(this.#stream, { filter: `$O.${this.#bucket}.M.${encoded}` });
    });
  }

  async #info({ stores }: Access, name: string): Promise<ObjectInfo | undefined> {
    const info = await (await stores.open(this.#bucket, false)).info(name);
    return info && !info.deleted ? info : undefined;
  }

  #piecesOf({ nuid }: ObjectInfo): string {
    return `$O.${this.#bucket}.C.${nuid}`;
  }

  /** Undefined without the bucket. Does not wait for NATS, since a caller may hold a PostgreSQL connection. */
  async #use<Result>(work: (access: Access) => Promise<Result>): Promise<Result | undefined> {
    try {
      if (!this.#nats.isConnected) throw new Error("NATS is out of reach");
      const client = jetstream(await this.#nats.connection(), { checkAPI: false });
      const { streams } = await client.jetstreamManager(false);
      return await work({ stores: new Objm(client), streams });
    } catch (error) {
      if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound)
        return undefined;
      throw new ConnectError(
        `the archive in ${this.location} cannot be used: ${messageOf(error)}`,
        Code.Unavailable,
      );
    }
  }
}
