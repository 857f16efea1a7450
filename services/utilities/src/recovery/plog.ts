import type { DescService } from "@bufbuild/protobuf";
import { type Client, Code, ConnectError } from "@connectrpc/connect";
import { ArchiveService } from "@inverta/api/plog/v1/archive";
import { PlogService } from "@inverta/api/plog/v1/plog";
import { connectTo } from "@inverta/service";
import type { Parts } from "../parts.ts";

const switchMsMax = 60_000;

/** The plog service, which a save or a plain restore can do without. */
export class Plog {
  readonly #settings: Parts["settings"];
  #log: Client<typeof PlogService> | undefined;
  #archive: Client<typeof ArchiveService> | undefined;

  constructor(settings: Parts["settings"]) {
    this.#settings = settings;
  }

  get log(): Client<typeof PlogService> {
    this.#log ??= this.#connect(PlogService);
    return this.#log;
  }

  get archive(): Client<typeof ArchiveService> {
    this.#archive ??= this.#connect(ArchiveService);
    return this.#archive;
  }

  /** Archives all that is committed. Returns why it could not. */
  async trySwitch(database: number, signal: AbortSignal): Promise<string | undefined> {
    try {
      await this.log.switchLog({ database }, { signal, timeoutMs: switchMsMax });
      return undefined;
    } catch (error) {
      signal.throwIfAborted();
      return `The end of database ${database}'s log could not be archived: ${ConnectError.from(error).rawMessage}.`;
    }
  }

  #connect<Service extends DescService>(service: Service): Client<Service> {
    const { plogAddress, token } = this.#settings;
    if (plogAddress) return connectTo(service, plogAddress, token);
    throw new ConnectError("the utilities service has no INVERTA_PLOG_ADDRESS", Code.FailedPrecondition);
  }
}
