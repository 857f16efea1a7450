import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout } from "node:timers/promises";
import { track } from "./resources.ts";

export interface TestProxy {
  port: number;
  /** The next connection to send bytes that pass the test is cut as soon as the server answers them. */
  loseReplyTo(test: (bytes: Buffer) => boolean): Promise<void>;
  /** Ends all connections, and refuses new ones until `mend`. */
  cut(): void;
  /** Keeps all bytes back until `mend`, as a network that drops packets does. */
  stall(): void;
  /** Passes bytes on this much later, until `mend`. */
  delay(delayMs: number): void;
  mend(): void;
}

/** A loopback proxy to a server that the test started, for faults of the network. */
export async function startProxy(targetPort: number): Promise<TestProxy> {
  const sockets = new Set<Socket>();
  let trap: { test(bytes: Buffer): boolean; sprung(): void } | undefined;
  let isCut = false;
  let delayMs = 0;
  let stalled: PromiseWithResolvers<void> | undefined;
  /** Whatever the fault, each socket gets its bytes in order. */
  const senderTo = (socket: Socket): ((bytes: Buffer) => void) => {
    let [last, waiting] = [Promise.resolve(), 0];
    return (bytes) => {
      if (waiting === 0 && delayMs === 0 && !stalled) return void socket.write(bytes);
      waiting++;
      last = Promise.all([last, setTimeout(delayMs), stalled?.promise]).then(() => {
        waiting--;
        socket.write(bytes);
      });
    };
  };
  const server = createServer({ noDelay: true }, (client) => {
    if (isCut) return void client.destroy();
    const upstream = connect({ host: "127.0.0.1", port: targetPort, noDelay: true });
    const [toClient, toServer] = [senderTo(client), senderTo(upstream)];
    let onReply: (() => void) | undefined;
    const end = (): void => {
      for (const socket of [client, upstream]) sockets.delete(socket.destroy());
    };
    for (const socket of [client, upstream]) sockets.add(socket.on("error", end).on("close", end));
    client.on("data", (bytes: Buffer) => {
      if (trap?.test(bytes)) [onReply, trap] = [trap.sprung, undefined];
      toServer(bytes);
    });
    upstream.on("data", (bytes: Buffer) => {
      if (!onReply) return toClient(bytes);
      end();
      onReply();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = (): void => {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  };
  track({
    async stop() {
      cut();
      server.close();
    },
  });
  return {
    port: (server.address() as AddressInfo).port,
    loseReplyTo: (test) =>
      new Promise((sprung) => {
        trap = { test, sprung };
      }),
    cut,
    stall() {
      stalled ??= Promise.withResolvers();
    },
    delay(wantedMs) {
      delayMs = wantedMs;
    },
    mend() {
      stalled?.resolve();
      [isCut, delayMs, stalled, trap] = [false, 0, undefined, undefined];
    },
  };
}
