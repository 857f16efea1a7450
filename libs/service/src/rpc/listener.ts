import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import net from "node:net";
import { createServer as createTlsServer, TLSSocket } from "node:tls";
import type { connectNodeAdapter } from "@connectrpc/connect-node";
import { type Address, formatAddress } from "../address.ts";
import { type Logger, messageOf } from "../log.ts";
import { settlesWithin } from "../loop.ts";
import type { ServerTls } from "../tls/tls-settings.ts";
import { SESSION_MEGABYTES_MAX, STREAMS_PER_CONNECTION_MAX } from "./limits.ts";
import { RpcMemory } from "./rpc-memory.ts";

/** Every HTTP/2 connection opens with "PRI * HTTP/2.0", and no HTTP/1.1 method begins like that. */
const HTTP2_PREFIX = "PRI";
const FIRST_BYTES_MS_MAX = 30_000;
const CONNECTIONS_MAX = 4096;
/** How long calls in flight get to finish at shutdown before their connections are cut. */
const CLOSE_GRACE_MS = 1000;

export interface Listener {
  /** The `host:port` that was bound. */
  readonly address: string;
  close(): Promise<void>;
}

/** Words a failure to bind, from `node:net` or grpc-js, for the person who chose the address. */
export function listenFailure(env: string, address: Address, cause: unknown): Error {
  const message = messageOf(cause);
  const reason = message.includes("EADDRINUSE") ? "the port is already in use" : message;
  return new Error(`cannot listen on ${formatAddress(address)} (${env}): ${reason}`, { cause });
}

/** Serves HTTP/2 and HTTP/1.1 on one port, which Node's own servers cannot without TLS. */
export async function listen(
  address: Address,
  handler: ReturnType<typeof connectNodeAdapter>,
  log: Logger,
  tls?: ServerTls,
): Promise<Listener> {
  const sockets = new Set<net.Socket>();
  const idleSockets = new Set<net.Socket>();
  const sessions = new Set<http2.ServerHttp2Session>();

  const memory = new RpcMemory();
  const handle: typeof handler = (request, response) => {
    memory.watch(request, response);
    try {
      handler(request, response);
    } catch {
      // The adapter throws when the host and path do not make a URL.
      response.writeHead(400);
      response.end();
    }
  };

  const http1Server = http.createServer((request, response) => {
    const { socket } = request;
    idleSockets.delete(socket);
    response.once("finish", () => {
      if (!server.listening) socket.end();
      else if (sockets.has(socket)) idleSockets.add(socket);
    });
    handle(request, response);
  });
  const http2Server = http2.createServer(
    {
      maxSessionMemory: SESSION_MEGABYTES_MAX,
      settings: { maxConcurrentStreams: STREAMS_PER_CONNECTION_MAX },
    },
    handle,
  );
  http2Server.on("session", (session) => {
    sessions.add(session);
    session.once("close", () => sessions.delete(session));
  });

  const accept = (socket: net.Socket): void => {
    sockets.add(socket);
    idleSockets.add(socket);
    const silent = setTimeout(() => socket.destroy(), FIRST_BYTES_MS_MAX);
    socket.on("error", () => socket.destroy());
    socket.once("close", () => {
      clearTimeout(silent);
      sockets.delete(socket);
      idleSockets.delete(socket);
    });
    const handOver = (isHttp2: boolean): void => {
      clearTimeout(silent);
      if (isHttp2) idleSockets.delete(socket);
      (isHttp2 ? http2Server : http1Server).emit("connection", socket);
    };
    const route = (): void => {
      const prefix: Buffer | null = socket.read(HTTP2_PREFIX.length);
      if (prefix === null) return;
      socket.off("readable", route);
      socket.unshift(prefix);
      handOver(prefix.toString("latin1") === HTTP2_PREFIX);
    };
    if (socket instanceof TLSSocket) handOver(socket.alpnProtocol === "h2");
    else socket.on("readable", route);
  };
  const server = tls ? secureServer(tls, accept, log) : net.createServer({ noDelay: true }, accept);
  server.maxConnections = CONNECTIONS_MAX;
  await once(server.listen(address), "listening");
  server.on("error", (error) => log.warn({ err: error }, "a connection could not be accepted"));

  return {
    address: formatAddress({ host: address.host, port: (server.address() as net.AddressInfo).port }),
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const session of sessions) session.close();
      for (const socket of idleSockets) socket.destroy();
      if (await settlesWithin(CLOSE_GRACE_MS, closed)) return;
      for (const session of sessions) session.destroy();
      for (const socket of sockets) socket.destroy();
    },
  };
}

function secureServer(tls: ServerTls, accept: (socket: net.Socket) => void, log: Logger): net.Server {
  const options = {
    ...tls,
    requestCert: tls.ca !== undefined,
    ALPNProtocols: ["h2", "http/1.1"],
    handshakeTimeout: FIRST_BYTES_MS_MAX,
    noDelay: true,
  };
  return createTlsServer(options, accept).on("tlsClientError", (error, socket) => {
    log.debug({ err: error }, "a TLS handshake failed");
    socket.destroy();
  });
}
