import { PassThrough } from "node:stream";
import type { MessageInitShape } from "@bufbuild/protobuf";
import { type Client, ConnectError } from "@connectrpc/connect";
import {
  type ApplyChangesRequestSchema,
  type ApplyChangesResponse,
  ApplyService,
} from "@inverta/api/nucleus/v1/apply";
import { connectTo } from "@inverta/service/client";
import { openPlatform } from "../platform.ts";

type Step = MessageInitShape<typeof ApplyChangesRequestSchema>["step"];

export async function applyServiceOf(db: number): Promise<Client<typeof ApplyService>> {
  const platform = await openPlatform();
  return connectTo(ApplyService, platform.address("nucleus", db), platform.token);
}

/** The call that has the files to itself, one step at a time. Close it, whatever happens. */
export class ApplyCall {
  readonly #requests = new PassThrough({ objectMode: true });
  readonly #responses: AsyncIterator<ApplyChangesResponse>;
  readonly #signal: AbortSignal;

  constructor(service: Client<typeof ApplyService>, signal: AbortSignal) {
    this.#signal = signal;
    this.#responses = service.applyChanges(this.#requests, { signal })[Symbol.asyncIterator]();
  }

  async send(step: Step): Promise<ApplyChangesResponse> {
    this.#requests.write({ step });
    const { done, value } = await this.#responses.next().catch((error: unknown) => {
      this.#signal.throwIfAborted();
      const { metadata, rawMessage } = ConnectError.from(error);
      throw metadata.has("grpc-status") ? error : new Error(`no connection to the nucleus: ${rawMessage}`);
    });
    if (done) throw new Error("the nucleus ended the apply");
    return value;
  }

  /** When it returns, the files are free. */
  async close(): Promise<void> {
    this.#requests.end();
    // Every step has had its answer, so a failure now says nothing more.
    await this.#responses.next().catch(() => {});
  }
}
