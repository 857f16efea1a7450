import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { type Server, ServerCredentials } from "@grpc/grpc-js";
import { formatAddress, listenFailure, type ServiceContext } from "@inverta/service";
import { type CallServerSettings, callServerSettings as declared } from "./settings.ts";

const warnEveryMs = 10_000;

export interface CallPort {
  /** The `host:port` that was bound. */
  readonly address: string;
  stopAccepting(): void;
  cutConnections(): void;
}

/** Accepts connections for a grpc-js server, which by itself would take any number. */
export async function openCallPort(
  { settings, tls, log }: ServiceContext<CallServerSettings>,
  server: Server,
): Promise<CallPort> {
  const { callListen: address, connectionsMax } = settings;
  const injector = server.createConnectionInjector(
    tls
      ? ServerCredentials.createSsl(
          tls.ca ?? null,
          [{ cert_chain: tls.cert, private_key: tls.key }],
          tls.ca !== undefined,
        )
      : ServerCredentials.createInsecure(),
  );
  const sockets = new Set<Socket>();
  const listener = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on("error", () => socket.destroy()).once("close", () => sockets.delete(socket));
    injector.injectConnection(socket);
  });
  listener.maxConnections = connectionsMax;
  let warnedMs = Number.NEGATIVE_INFINITY;
  listener.on("drop", () => {
    if (performance.now() - warnedMs < warnEveryMs) return;
    warnedMs = performance.now();
    log.warn(
      `the direct-call port refuses connections beyond ${connectionsMax} (${declared.connectionsMax.env})`,
    );
  });
  await once(listener.listen(address), "listening").catch((error: unknown) =>
    Promise.reject(listenFailure(declared.callListen.env, address, error)),
  );
  listener.on("error", (error) => log.warn({ err: error }, "a connection could not be accepted"));
  return {
    address: formatAddress({ ...address, port: (listener.address() as AddressInfo).port }),
    stopAccepting: () => void listener.close(),
    cutConnections() {
      for (const socket of sockets) socket.destroy();
    },
  };
}
