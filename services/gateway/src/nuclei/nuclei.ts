import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { ClientNamesSchema } from "@inverta/api/call/v1/direct_call";
import type { FileDefinition } from "@inverta/api/catalog/v1/catalog";
import { FileService } from "@inverta/api/file/v1/file";
import type { Catalog } from "@inverta/catalog";
import { Link, type Location, Streams } from "@inverta/client/transport";
import { DELEGATION_HEADER, delegationOf, type Principal } from "@inverta/service";
import { processTls } from "@inverta/service/tls";
import type { Routes } from "../routing/routes.ts";
import type { Target } from "../routing/translation.ts";
import { DatabaseDirectory } from "./directory.ts";

/** So long a principal's streams outlast its last user, since many programs connect for a few calls only. */
const IDLE_MS = 60_000;

interface Shared {
  readonly streams: Streams;
  users: number;
  /** A session's number on its streams. */
  lastSession: number;
  idle?: NodeJS.Timeout;
}

/** The way to the nuclei. A stream has one identity, so the users of each principal share theirs. */
export class Nuclei {
  readonly directory: DatabaseDirectory;
  readonly #token: string;
  readonly #shared = new Map<string, Shared>();

  constructor(catalog: Catalog, routes: Routes, token: string) {
    this.directory = new DatabaseDirectory(catalog, routes, { token, tls: processTls() });
    this.#token = token;
  }

  /** Ending it backs out what its sessions at the nuclei have left open. */
  newLink(principal: Principal): { link: Link; end(): void } {
    const delegation = delegationOf(principal);
    const shared = this.#shared.get(delegation) ?? {
      streams: this.#streamsFor(delegation),
      users: 0,
      lastSession: 0,
    };
    this.#shared.set(delegation, shared);
    clearTimeout(shared.idle);
    shared.users++;
    shared.lastSession = (shared.lastSession + 1) % 2 ** 32;
    const link = new Link(shared.streams, shared.lastSession, 0, create(ClientNamesSchema));
    return {
      link,
      end: (): void => {
        link.abandon();
        if (--shared.users > 0) return;
        shared.idle = setTimeout(() => {
          this.#shared.delete(delegation);
          void shared.streams.close();
        }, IDLE_MS).unref();
      },
    };
  }

  /** As the platform, so the caller checks rights. Rejects with a ConnectError. */
  async describe({ database, file }: Target): Promise<FileDefinition> {
    const { link, end } = this.newLink({ builtIn: "platform" });
    try {
      const stream = await link.streams.to(database);
      return (await stream.ask(FileService.method.describeFile, { file })).definition as FileDefinition;
    } catch (error) {
      const { code, details, message } = error as { code?: number; details?: string; message: string };
      throw new ConnectError(details || message, code === Code.NotFound ? code : Code.Unavailable);
    } finally {
      end();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#shared.values()].map(({ streams }) => streams.close()));
  }

  #streamsFor(delegation: string): Streams {
    const shown = { token: this.#token, tls: processTls(), headers: { [DELEGATION_HEADER]: delegation } };
    const find = async (database: number): Promise<Location> => {
      const address = await this.directory.addressOf(database);
      return { peer: { ...shown, address }, nucleus: address };
    };
    return new Streams({ entries: () => [], find });
  }
}
