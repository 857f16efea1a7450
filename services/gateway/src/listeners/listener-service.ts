import { isIP } from "node:net";
import { Code, ConnectError, type ServiceImpl } from "@connectrpc/connect";
import type { GatewayService } from "@inverta/api/gateway/v1/gateway";
import { type Catalog, databaseNumberMax } from "@inverta/catalog";
import { builtInRoles, formatAddress, isLoopback } from "@inverta/service";
import { type Listeners, PortError } from "./listeners.ts";

const LISTENERS_MAX = 256;
const PORT_MAX = 65_535;

export function listenerService(catalog: Catalog, listeners: Listeners): ServiceImpl<typeof GatewayService> {
  const invalid = (message: string): ConnectError => new ConnectError(message, Code.InvalidArgument);
  const statusOf = (port: number): ReturnType<Listeners["statuses"]>[number] | undefined =>
    listeners.statuses().find(({ listener }) => listener.port === port);
  return {
    async addListener({ listener: given, openToAnyone }) {
      const { port = 0, database = 0, role = "", tls = false } = given ?? {};
      const host = given?.host || "127.0.0.1";
      if (!isIP(host)) throw invalid("the host must be an IP address, such as 0.0.0.0 for all");
      if (port > PORT_MAX) throw invalid(`a port is at most ${PORT_MAX}`);
      if (database > databaseNumberMax) throw invalid(`a database number is at most ${databaseNumberMax}`);
      if (!role && !tls)
        throw invalid(
          "ADATCP carries no credentials, so a listener needs a role, or TLS with client certificates",
        );
      if (role && !isLoopback(host) && !openToAnyone)
        throw invalid(
          `anyone who reaches ${host} could act as ${role}${tls ? "" : ", and read all traffic"}; use client certificates, or say that this is meant`,
        );
      if (role && ![...builtInRoles, ...(await catalog.access.roles())].some(({ name }) => name === role))
        throw new ConnectError(`there is no role ${role}`, Code.NotFound);
      if (listeners.statuses().length >= LISTENERS_MAX)
        throw new ConnectError(`there may be ${LISTENERS_MAX} listeners`, Code.ResourceExhausted);
      const listener =
        !statusOf(port) &&
        (await listeners.add({ host, port, database, role, tls }).catch((error: unknown) => {
          if (!(error instanceof PortError)) throw error;
          throw new ConnectError(
            `cannot listen on ${formatAddress({ host, port })}: ${error.message}`,
            Code.FailedPrecondition,
          );
        }));
      if (!listener) throw new ConnectError(`port ${port} has a listener already`, Code.AlreadyExists);
      return { listener };
    },

    listListeners: () => ({ listeners: listeners.statuses() }),

    async removeListener({ port }) {
      if (statusOf(port)?.fromSettings)
        throw new ConnectError(
          `port ${port} is in the gateway's settings, as INVERTA_ADATCP_LISTEN`,
          Code.FailedPrecondition,
        );
      if (port > PORT_MAX || !(await listeners.remove(port)))
        throw new ConnectError(`port ${port} has no listener`, Code.NotFound);
      return {};
    },
  };
}
