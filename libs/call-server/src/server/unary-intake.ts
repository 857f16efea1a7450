import { ServerInterceptingCall, type ServerInterceptor } from "@grpc/grpc-js";

const receivingMax = 4;

/** grpc-js takes in a whole request before its handler can refuse it. So a connection's requests come a few at a time. */
export function unaryIntake(): ServerInterceptor {
  /** By connection, in the order of arrival. The first few are being read. */
  const lines = new Map<string, Set<{ read: (() => void) | undefined }>>();
  const advance = (peer: string): void => {
    const line = lines.get(peer);
    if (!line?.size) return void lines.delete(peer);
    for (const place of line.values().take(receivingMax)) {
      const { read } = place;
      place.read = undefined;
      read?.();
    }
  };
  return ({ requestStream }, call) => {
    // Only the type asks for a wrapper, which would cost a stream time at every message.
    if (requestStream) return call as ServerInterceptingCall;
    const peer = call.getPeer();
    const place: { read: (() => void) | undefined } = { read: undefined };
    const leave = (): void => {
      if (lines.get(peer)?.delete(place)) advance(peer);
    };
    return new ServerInterceptingCall(call, {
      start: (listen) =>
        listen({
          onReceiveMetadata(metadata, next) {
            place.read = () => next(metadata);
            lines.set(peer, (lines.get(peer) ?? new Set()).add(place));
            advance(peer);
          },
          onReceiveMessage(message, next) {
            leave();
            next(message);
          },
          onCancel: leave,
        }),
    });
  };
}
