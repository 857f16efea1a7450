import type { ServerHttp2Stream } from "node:http2";
import { type ServerInterceptingCall, type ServerInterceptor, status } from "@grpc/grpc-js";
import { FrameSizes, MESSAGE_BYTES_MAX, SMALL_MESSAGE_BYTES_MAX } from "@inverta/service";
import type { CallBackend } from "./backend.ts";

/**
 * Counts a large message from its header to its last byte, and ends an RPC whose message has no room. grpc-js
 * shows only whole messages, so this listens to the HTTP/2 stream beneath, and must be the first interceptor.
 */
export function arrivingMessages(
  backend: Pick<CallBackend, "clientAt">,
  callStreamPath: string,
): ServerInterceptor {
  return ({ path }, call) => {
    const { stream } = call as unknown as { stream: ServerHttp2Stream };
    const client = backend.clientAt(call.getPeer());
    const frames = new FrameSizes();
    let takenBytes = 0;
    const resize = (bytes: number): void => {
      // Only a call stream's token is checked before it is read, so others must not crowd it out.
      const share = path === callStreamPath ? client.arrivingOnStreams : client.arrivingElsewhere;
      if (share.take(bytes - takenBytes)) takenBytes = bytes;
      else {
        const details = `the ${share.budget.bytesMax} bytes for arriving messages are in use; send smaller ones, or try again later`;
        stream.removeAllListeners("data");
        call.sendStatus({ code: status.RESOURCE_EXHAUSTED, details });
      }
    };
    stream.on("data", (chunk: Buffer) => {
      frames.add(chunk);
      // grpc-js refuses one that is too large by itself.
      const counts =
        !frames.isWhole && frames.bytes > SMALL_MESSAGE_BYTES_MAX && frames.bytes <= MESSAGE_BYTES_MAX;
      const bytes = counts ? frames.bytes : 0;
      if (bytes !== takenBytes) resize(bytes);
    });
    stream.once("close", () => resize(0));
    return call as ServerInterceptingCall;
  };
}
