import { create, type DescMessage, type DescMethod, type MessageInitShape } from "@bufbuild/protobuf";
import { type ServiceError, status } from "@grpc/grpc-js";
import { SubscriptionService } from "@inverta/api/cdc/v1/subscription";
import type { LargeValue } from "../api/consumer.ts";
import { type ErrorCode, InvertaError } from "../api/error.ts";
import { invalidInput } from "../failures.ts";
import { methodOf, openGrpc } from "../transport/grpc.ts";
import { uint32Max, wholeNumber } from "../transport/messages.ts";
import type { Peer } from "../transport/peer.ts";

const codes: Partial<Record<status, ErrorCode>> = {
  [status.NOT_FOUND]: "not-found",
  [status.INVALID_ARGUMENT]: "invalid-input",
  [status.UNAUTHENTICATED]: "refused",
  [status.PERMISSION_DENIED]: "refused",
  [status.UNIMPLEMENTED]: "refused",
};

/** What events refer to, from the cdc service. */
export class CdcValues {
  readonly #subscription: string;
  readonly #locate: () => Peer;

  constructor(subscription: string, locate: () => Peer) {
    this.#subscription = subscription;
    this.#locate = locate;
  }

  largeValue(file: number, field: string, value: LargeValue): AsyncGenerator<Uint8Array> {
    const object = value?.largeObject;
    if (!object) throw invalidInput("the value is no reference to a large object", field);
    wholeNumber(file, "file", uint32Max);
    return this.#parts(SubscriptionService.method.readLargeObject, {
      name: this.#subscription,
      file,
      field,
      object,
    });
  }

  /** `name` is that of the subscription or member whose stream has the stand-in. */
  async overflow(name: string, id: string): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    for await (const part of this.#parts(SubscriptionService.method.readOverflow, {
      name,
      id,
    }))
      parts.push(part);
    return Buffer.concat(parts);
  }

  async *#parts<Input extends DescMessage>(
    method: DescMethod & { input: Input },
    request: MessageInitShape<Input>,
  ): AsyncGenerator<Uint8Array> {
    let close = (): void => {};
    try {
      const connection = openGrpc(this.#locate());
      const call = connection.makeServerStreamRequest(
        ...methodOf<Input, DescMessage>(method),
        create<Input>(method.input, request),
      );
      close = () => {
        // Cancelling reports an error, which nobody awaits any more.
        call.on("error", () => {}).cancel();
        connection.close();
      };
      for await (const { data } of call) yield data;
    } catch (error) {
      const { code, details, message } = error as ServiceError;
      throw new InvertaError(codes[code] ?? "unavailable", `cannot read from cdc: ${details ?? message}`);
    } finally {
      close();
    }
  }
}
