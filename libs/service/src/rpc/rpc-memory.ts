import { constants } from "node:http2";
import type { Writable } from "node:stream";
import { Code, ConnectError } from "@connectrpc/connect";
import type { connectNodeAdapter } from "@connectrpc/connect-node";
import { Budget, Share } from "../budget.ts";
import { FrameSizes } from "./frame-sizes.ts";
import {
  MESSAGE_BYTES_MAX,
  RPC_BYTES_MAX,
  SMALL_MESSAGE_BYTES_MAX,
  STANDARD_RPC_BYTES_MAX,
} from "./limits.ts";

type Request = Parameters<ReturnType<typeof connectNodeAdapter>>[0];
type Response = Parameters<ReturnType<typeof connectNodeAdapter>>[1];

/** Holds the RPCs of one port to a total of memory, of which each connection has a share. */
export class RpcMemory {
  readonly #own = { budget: new Budget(RPC_BYTES_MAX), shares: new WeakMap<object, Share>() };
  readonly #standard = { budget: new Budget(STANDARD_RPC_BYTES_MAX), shares: new WeakMap<object, Share>() };

  /** Connect reads a body only once the gate has admitted its caller, so nothing counts before that. */
  watch(request: Request, response: Response): void {
    const needsToken = request.method === "POST" && !request.url?.startsWith("/grpc.");
    const { budget, shares } = needsToken ? this.#own : this.#standard;
    const connection = ("stream" in request && request.stream.session) || request.socket;
    const share = shares.get(connection) ?? new Share(budget);
    shares.set(connection, share);
    const claim = new Claim(share);
    response.once("close", () => claim.end());
    countRequest(request, claim);
    countReplies(response, claim);
  }
}

/** What one RPC has of its connection's share. */
class Claim {
  readonly #share: Share;
  readonly #bytes = { request: 0, reply: 0 };
  #hasEnded = false;

  constructor(share: Share) {
    this.#share = share;
  }

  get refusal(): ConnectError {
    const message = `the ${this.#share.budget.bytesMax} bytes for RPCs in flight are in use; try again later`;
    return new ConnectError(message, Code.ResourceExhausted);
  }

  resize(part: "request" | "reply", bytes: number): boolean {
    if (this.#hasEnded) return true;
    if (!this.#share.take(bytes - this.#bytes[part])) return false;
    this.#bytes[part] = bytes;
    return true;
  }

  end(): void {
    this.resize("request", 0);
    this.resize("reply", 0);
    this.#hasEnded = true;
  }
}

/** An RPC counts with its latest message. A compressed one may unpack to the largest. */
function countRequest(request: Request, claim: Claim): void {
  const { "content-type": type = "", "content-encoding": encoding = "identity" } = request.headers;
  const frames = /^application\/(grpc|connect\+)/i.test(type) ? new FrameSizes() : undefined;
  let bodyBytes = 0;
  const count = (): void => {
    const isCompressed = frames ? frames.isCompressed : encoding !== "identity";
    const bytes = isCompressed ? MESSAGE_BYTES_MAX : Math.min(frames?.bytes ?? bodyBytes, MESSAGE_BYTES_MAX);
    if (!claim.resize("request", Math.max(bytes, SMALL_MESSAGE_BYTES_MAX))) throw claim.refusal;
  };
  const iterator = request.iterator.bind(request);
  request.iterator = async function* (options): AsyncGenerator<Buffer, undefined> {
    // Later readers only discard what is left of the body.
    request.iterator = iterator;
    count();
    for await (const chunk of iterator(options)) {
      frames?.add(chunk);
      bodyBytes += chunk.length;
      count();
      yield chunk;
    }
  };
}

/** Connect writes a large message only when the one before has left. One without room ends its RPC. */
function countReplies(response: Response, claim: Claim): void {
  const writable = response as Writable;
  const write = writable.write.bind(writable) as (chunk: Uint8Array, ...rest: unknown[]) => boolean;
  writable.write = (chunk: Uint8Array, ...rest: unknown[]): boolean => {
    if (chunk.length <= SMALL_MESSAGE_BYTES_MAX) return write(chunk, ...rest);
    if (claim.resize("reply", chunk.length)) response.once("drain", () => claim.resize("reply", 0));
    // gRPC clients report this code as resource_exhausted.
    else if ("stream" in response) response.stream.close(constants.NGHTTP2_ENHANCE_YOUR_CALM);
    else response.destroy();
    return write(chunk, ...rest);
  };
}
