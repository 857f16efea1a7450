import { type ServiceError, status } from "@grpc/grpc-js";
import { Edition } from "@inverta/api/catalog/v1/catalog";
import { FileService } from "@inverta/api/file/v1/file";
import { Response } from "@inverta/call";
import { parseFdt } from "@inverta/fdt";
import { FileLayout, Naming } from "@inverta/record";
import { InvertaError } from "../api/error.ts";
import { isRefusal } from "../transport/grpc.ts";
import { RefusedError } from "../transport/peer.ts";
import type { Stream } from "../transport/stream.ts";
import type { Streams } from "../transport/streams.ts";
import { FileView } from "./file-view.ts";

export type Description = Readonly<Record<"long" | "short", FileView>>;

/** The definitions of files, fetched once for each connection and shared by all sessions. */
export class Descriptions {
  readonly #streams: Streams;
  readonly #byStream = new WeakMap<Stream, Map<string, Promise<Description>>>();

  constructor(streams: Streams) {
    this.#streams = streams;
  }

  /** One that is known needs no connection, so it is the call that finds out about a lost one. */
  async get(database: number, file: number): Promise<Description> {
    const known = this.#known(database)?.get(`${database}/${file}`);
    if (known) return known;
    const stream = await Promise.resolve(this.#streams.to(database)).catch((error: Error) =>
      Promise.reject((error instanceof RefusedError ? refused : unavailable)(file, error.message)),
    );
    const key = `${database}/${file}`;
    const files = this.#byStream.get(stream) ?? new Map<string, Promise<Description>>();
    const description = files.get(key) ?? describe(stream, database, file);
    this.#byStream.set(stream, files.set(key, description));
    description.catch(() => files.delete(key));
    return description;
  }

  forget(database: number, file: number): void {
    this.#known(database)?.delete(`${database}/${file}`);
  }

  #known(database: number): Map<string, Promise<Description>> | undefined {
    const stream = this.#streams.latest(database);
    return stream && this.#byStream.get(stream);
  }
}

async function describe(stream: Stream, database: number, file: number): Promise<Description> {
  const { definition } = await stream
    .ask(FileService.method.describeFile, { database, file })
    .catch(({ code, details, message }: ServiceError) => {
      if (isRefusal({ code })) throw refused(file, details);
      if (code !== status.NOT_FOUND) throw unavailable(file, details || message);
      throw new InvertaError("not-found", details, { response: Response.fileUnavailable });
    });
  if (!definition) throw unavailable(file, "the nucleus sent no definition");
  const { name, fdtVersion: version, codePage, ddm } = definition;
  const edition = definition.edition === Edition.MAINFRAME ? "mainframe" : "open";
  const layout = new FileLayout({ fdt: parseFdt(definition.fdt), version, edition, codePage });
  const title = `${name} (file ${file})`;
  return {
    long: new FileView(title, layout, Naming.of(layout.fdt, ddm)),
    short: new FileView(title, layout, Naming.short),
  };
}

function unavailable(file: number, reason: string): InvertaError {
  return new InvertaError("unavailable", `cannot use file ${file}: ${reason}`, {
    response: Response.databaseNotActive,
  });
}

function refused(file: number, reason: string): InvertaError {
  return new InvertaError("refused", `cannot use file ${file}: ${reason}`, {
    response: Response.securityViolation,
  });
}
