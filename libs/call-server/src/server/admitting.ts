import type { DescMessage, DescMethod, MessageShape } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { handleUnaryCall, ServerDuplexStream, ServerUnaryCall } from "@grpc/grpc-js";
import {
  grpcCredentialsOf,
  isRefusal,
  methodNameOf,
  parseTraceparent,
  type ServiceContext,
  toConnectError,
} from "@inverta/service";
import { traceparentIn } from "./arrival.ts";
import type { Origin } from "./backend.ts";

type Rpc = Parameters<typeof grpcCredentialsOf>[0] & { cancelled: boolean };

/** Puts the handlers of the grpc-js listener behind the service's gate. A stream's token is checked once. */
export class Admitting {
  readonly #context: Pick<ServiceContext, "gate" | "log">;

  constructor(context: Pick<ServiceContext, "gate" | "log">) {
    this.#context = context;
  }

  unary<Input extends DescMessage, Request = MessageShape<Input>>(
    method: DescMethod & { input: Input },
    handle: (rpc: ServerUnaryCall<Request, unknown>, origin: Origin) => Promise<unknown>,
  ): handleUnaryCall<Request, unknown> {
    return (rpc, respond) =>
      this.#run(method, rpc, (origin) => handle(rpc, origin)).then(
        (response) => respond(null, response),
        (error: unknown) => respond(this.#statusOf(method, error)),
      );
  }

  stream<Request, Response>(
    method: DescMethod,
    handle: (stream: ServerDuplexStream<Request, Response>, origin: Origin) => void,
  ): (stream: ServerDuplexStream<Request, Response>) => void {
    return (stream) =>
      this.#run(method, stream, async (origin) => handle(stream, origin)).catch((error: unknown) =>
        stream.emit("error", this.#statusOf(method, error)),
      );
  }

  async #run(method: DescMethod, rpc: Rpc, handle: (origin: Origin) => Promise<unknown>): Promise<unknown> {
    const { gate } = this.#context;
    const credentials = grpcCredentialsOf(rpc);
    const traceId = parseTraceparent(traceparentIn(rpc.metadata))?.traceId ?? "";
    const identity = await gate.admit(method, credentials, traceId);
    // Its handler would wait for an event that has already come.
    if (rpc.cancelled) throw new ConnectError("the caller has gone", Code.Canceled);
    try {
      return await handle({ identity, isGateway: gate.identities.isDelegating(credentials) });
    } catch (error) {
      const call = {
        user: identity.name,
        address: credentials.address,
        method: methodNameOf(method),
        traceId,
      };
      if (isRefusal(error)) await gate.auditor.refused(call, error.rawMessage);
      throw error;
    }
  }

  #statusOf({ name }: DescMethod, error: unknown): { code: number; details: string } {
    const { code, rawMessage } = toConnectError(error, this.#context.log, name);
    return { code, details: rawMessage };
  }
}
