import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { track } from "./resources.ts";

export interface TestProxy {
  port: number;
  /** The next connection to send bytes that pass the test is cut as soon as the server answers them. */
  loseReplyTo(test: (bytes: Buffer) => boolean): Promise<void>;
  /** Ends all connections, and refuses new ones until `mend`. */
  cut(): void;
  mend(): void;
}

/** A loopback proxy to a server that the test started, for faults of the network. */
export async function startProxy(targetPort: number): Promise<TestProxy> {
  const sockets = new Set<Socket>();
  let trap: { test(bytes: Buffer): boolean; sprung(): void } | undefined;
  let isCut = false;
  const server = createServer({ noDelay: true }, (client) => {
    if (isCut) return void client.destroy();
    const upstream = connect({ host: "127.0.0.1", port: targetPort, noDelay: true });
    let onReply: (() => void) | undefined;
    const end = (): void => {
      for (const socket of [client, upstream]) sockets.delete(socket.destroy());
    };
    for (const socket of [client, upstream]) sockets.add(socket.on("error", end).on("close", end));
    client.on("data", (bytes: Buffer) => {
      if (trap?.test(bytes)) [onReply, trap] = [trap.sprung, undefined];
      upstream.write(bytes);
    });
    upstream.on("data", (bytes) => {
      if (!onReply) return void client.write(bytes);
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
    mend() {
      isCut = false;
    },
  };
}
