import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { createServer as createTlsServer, TLSSocket } from "node:tls";
import type { Listener } from "@inverta/catalog";
import { type Budget, type Logger, namesIn, type Principal, settlesWithin } from "@inverta/service";
import type { ServerTls } from "@inverta/service/tls";
import { Connection } from "../adatcp/connection.ts";
import type { AdabasUser } from "../adatcp/forward-call.ts";

export interface PortSurroundings {
  readonly tls: ServerTls | undefined;
  readonly connectionsMax: number;
  readonly frameMs: number;
  readonly budget: Budget;
  readonly log: Logger;
  newUser(principal: Principal): AdabasUser;
}

/** With Node's ten probes, a client that vanished loses its holds after about 20 seconds. */
const KEEPALIVE_MS = 10_000;
/** Calls that are running get so long to be answered when a port closes. */
const CLOSE_MS_MAX = 1000;

/** One open listener, and its connections. */
export class Port {
  readonly listener: Listener;
  readonly #server: Server;
  readonly #connections: Map<Socket, Connection>;

  static async open(listener: Listener, surroundings: PortSurroundings): Promise<Port> {
    const { database, role, host, port } = listener;
    const { tls, frameMs, log } = surroundings;
    if (listener.tls && !tls)
      throw new Error(
        "the gateway has no certificate; set INVERTA_ADATCP_CERTIFICATE and INVERTA_ADATCP_KEY",
      );
    if (!role && !tls?.ca)
      throw new Error("the gateway trusts no clients' certificates; set INVERTA_ADATCP_CLIENT_CA");
    const connections = new Map<Socket, Connection>();
    const accept = (socket: Socket): void => {
      const principal =
        role || !(socket instanceof TLSSocket)
          ? { role }
          : { certificateNames: namesIn(socket.getPeerCertificate()) };
      const newUser = (): AdabasUser => surroundings.newUser(principal);
      connections.set(socket, new Connection(socket, { ...surroundings, database, newUser }));
      socket.once("close", () => connections.delete(socket));
    };
    const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEPALIVE_MS };
    const server = listener.tls
      ? createTlsServer({ ...options, ...tls, requestCert: !role, handshakeTimeout: frameMs }, accept).on(
          "tlsClientError",
          (err, socket) => {
            log.debug({ err }, "a TLS handshake failed");
            socket.destroy();
          },
        )
      : createServer(options, accept);
    server.maxConnections = surroundings.connectionsMax;
    await once(server.listen({ host, port }), "listening");
    server.on("error", (err) => log.warn({ err }, "a connection could not be accepted"));
    return new Port({ ...listener, port: (server.address() as AddressInfo).port }, server, connections);
  }

  private constructor(listener: Listener, server: Server, connections: Map<Socket, Connection>) {
    this.listener = listener;
    this.#server = server;
    this.#connections = connections;
  }

  get connections(): number {
    return this.#connections.size;
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    for (const connection of this.#connections.values()) connection.drain();
    if (await settlesWithin(CLOSE_MS_MAX, closed)) return;
    for (const socket of this.#connections.keys())
      socket instanceof TLSSocket ? socket.destroy() : socket.resetAndDestroy();
  }
}
