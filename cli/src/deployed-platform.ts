// A platform whose services something else runs. The environment says where they are.

import { readFileSync } from "node:fs";
import { homeFolder, PlatformError, type ServiceName } from "@inverta/local";
import { parseAddress } from "@inverta/service/client";
import { parseServers } from "@inverta/service/server-urls";
import { setProcessTls } from "@inverta/service/tls";
import { databasesOf } from "./commands/db.ts";
import type { Platform } from "./platform.ts";
import { readPage, serviceNames } from "./services.ts";

export interface DeployedService {
  name: ServiceName;
  db?: number;
  address: string;
  state: "ready" | "unready" | "unreachable";
}

export function openDeployment(): Platform {
  const token = required("INVERTA_TOKEN");
  if (!/^[!-~]+$/.test(token))
    throw new PlatformError("INVERTA_TOKEN must be printable ASCII without blanks");
  useTls();
  // A command asks only for what it needs, so the other settings may be missing.
  const platform: Platform = {
    home: homeFolder(),
    token,
    get isOwner() {
      return Boolean(parseServers(platform.natsUrl)?.username);
    },
    get grpc() {
      return required("INVERTA_CALL_ADDRESS");
    },
    get natsUrl() {
      return required("INVERTA_NATS_URL");
    },
    get postgresUrl() {
      return required("INVERTA_POSTGRES_URL");
    },
    address(name, db = 1) {
      const setting = addressSetting(name, db);
      const address = required(setting);
      if (!parseAddress(address)) throw new PlatformError(`${setting} must be host:port`);
      return address;
    },
    async nucleusState(db) {
      const { databases } = await (await databasesOf(platform)).listDatabases({});
      const found = databases.find(({ number }) => number === db);
      return found && (found.callAddress ? "ready" : "inactive");
    },
    status() {
      throw new PlatformError("this command is for a local platform, and INVERTA_NUCLEUS_ADDRESS is set");
    },
  };
  return platform;
}

export function addressSetting(name: ServiceName, db = 1): string {
  return `INVERTA_${name.toUpperCase()}${name === "nucleus" && db !== 1 ? `_${db}` : ""}_ADDRESS`;
}

/** The services that the environment names, as their readiness checks find them. */
export function deployedServices(platform: Platform): Promise<DeployedService[]> {
  return Promise.all(
    namedServices().map(async (service) => {
      const address = platform.address(service.name, service.db);
      const page = await readPage(address, "/readyz").catch(() => undefined);
      return {
        ...service,
        address,
        state: !page ? "unreachable" : page.status === 200 ? "ready" : "unready",
      };
    }),
  );
}

export function namedServices(): Pick<DeployedService, "name" | "db">[] {
  const others = Object.keys(process.env).flatMap(
    (key) => /^INVERTA_NUCLEUS_(\d+)_ADDRESS$/.exec(key)?.[1] ?? [],
  );
  return serviceNames
    .flatMap<Pick<DeployedService, "name" | "db">>((name) =>
      name === "nucleus" ? [...new Set([1, ...others.map(Number)])].map((db) => ({ name, db })) : [{ name }],
    )
    .filter(({ name, db }) => given(addressSetting(name, db)));
}

function given(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}

function required(name: string): string {
  const value = given(name);
  if (!value) throw new PlatformError(`${name} is not set, and this command needs it to reach a deployment`);
  return value;
}

/** The same settings turn TLS on in the client library. */
function useTls(): void {
  const [ca, cert, key] = ["CA", "CLIENT_CERTIFICATE", "CLIENT_KEY"].map((name) => {
    const path = given(`INVERTA_TLS_${name}`);
    return path ? readFileSync(path) : undefined;
  });
  const servername = given("INVERTA_TLS_SERVER_NAME");
  if (ca || cert || servername) setProcessTls({ ca, cert, key, servername });
}
