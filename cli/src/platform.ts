import type { PlatformStatus, ServiceName } from "@inverta/local";

/** A running local platform, as commands need it. */
export interface Platform {
  home: string;
  /** For management calls. */
  token: string;
  /** host:port for direct calls to database 1, and for the directory. */
  grpc: string;
  natsUrl: string;
  postgresUrl: string;
  /** host:port of a service's management APIs. `db` picks the nucleus. */
  address(service: ServiceName, db?: number): string;
  /** Read afresh at each call. */
  status(): PlatformStatus;
}

/** Finds the platform in `home`, by default INVERTA_HOME, or says that none runs there. */
export async function openPlatform(home?: string): Promise<Platform> {
  const { homeFolder, PlatformError, readSecret, readStatus } = await import("@inverta/local");
  const folder = home ?? homeFolder();
  const { endpoints, tokenFile } = readStatus(folder);
  return {
    home: folder,
    token: readSecret(tokenFile),
    grpc: endpoints.grpc,
    natsUrl: endpoints.nats,
    postgresUrl: endpoints.postgres,
    address(name, db = 1) {
      const found = readStatus(folder).services.find(
        (service) => service.name === name && (service.db ?? db) === db,
      );
      if (found) return found.address;
      throw new PlatformError(name === "nucleus" ? `there is no database ${db}` : `${name} is not running`);
    },
    status: () => readStatus(folder),
  };
}
