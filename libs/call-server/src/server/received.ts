import type { DescMessage } from "@bufbuild/protobuf";
import { ConnectError } from "@connectrpc/connect";
import { checkMessageParts } from "@inverta/service";

/** A request with its size, or why it was not decoded. grpc-js would hide the reason if the decoder threw. */
export type Received<Request> = { request: Request; bytes: number } | ConnectError;

export function receiver<Request>(
  schema: DescMessage,
  decode: (bytes: Buffer) => Request,
): (bytes: Buffer) => Received<Request> {
  return (bytes) => {
    try {
      checkMessageParts(schema, bytes);
    } catch (error) {
      if (error instanceof ConnectError) return error;
      throw error;
    }
    return { request: decode(bytes), bytes: bytes.length };
  };
}
