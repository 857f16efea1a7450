import { readFileSync } from "node:fs";
import type { PlatformStatus, ServiceName } from "@inverta/local";

/** A running platform, local or deployed, as commands need it. */
export interface Platform {
  home: string;
  /** INVERTA_TOKEN, or else the platform's own. */
  token: string;
  /** The token is the platform's own, which goes with the credentials in `natsUrl`. */
  isOwner: boolean;
  /** host:port for direct calls to database 1, and for the directory. */
  grpc: string;
  natsUrl: string;
  postgresUrl: string;
  /** host:port of a service's management APIs. `db` picks the nucleus. */
  address(service: ServiceName, db?: number): string;
  /** Undefined if there is no such database. A deployment knows only `ready` and `inactive`. */
  nucleusState(db: number): Promise<string | undefined>;
  /** Read afresh at each call. A deployment has no supervisor to ask, so there it throws. */
  status(): PlatformStatus;
}

/** Whether commands go to services that something else runs, in place of the platform in INVERTA_HOME. */
export function isDeployed(): boolean {
  return Boolean(process.env.INVERTA_NUCLEUS_ADDRESS?.trim());
}

/**
 * Finds the platform in `home`, by default INVERTA_HOME, or says that none runs there. One in a given
 * home is the caller's own, so INVERTA_TOKEN is not meant for it.
 */
export async function openPlatform(home?: string): Promise<Platform> {
  if (home === undefined && isDeployed()) return (await import("./deployed-platform.ts")).openDeployment();
  const { homeFolder, PlatformError, readSecret, readStatus } = await import("@inverta/local");
  const folder = home ?? homeFolder();
  const { endpoints, tokenFile, tls } = readStatus(folder);
  const own = readSecret(tokenFile);
  const token = (home === undefined && process.env.INVERTA_TOKEN?.trim()) || own;
  if (!/^[!-~]+$/.test(token))
    throw new PlatformError("INVERTA_TOKEN must be printable ASCII without blanks");
  if (tls) await useTls(tls);
  return {
    home: folder,
    token,
    isOwner: token === own,
    grpc: endpoints.grpc,
    natsUrl: endpoints.nats,
    postgresUrl: endpoints.postgres,
    address(name, db = 1) {
      const found = readStatus(folder).services.find(
        (service) => service.name === name && (service.db ?? db) === db,
      );
      if (found) return found.address;
      if (name !== "nucleus") throw new PlatformError(`${name} is not running`);
      throw Object.assign(new PlatformError(`there is no database ${db}`), { absentDatabase: db });
    },
    nucleusState: async (db) => readStatus(folder).services.find((service) => service.db === db)?.state,
    status: () => readStatus(folder),
  };
}

async function useTls(files: NonNullable<PlatformStatus["tls"]>): Promise<void> {
  const { setProcessTls } = await import("@inverta/service/tls");
  const { INVERTA_TLS_CLIENT_CERTIFICATE: ownCertificate, INVERTA_TLS_CLIENT_KEY: ownKey } = process.env;
  const paths = ownCertificate ? [files.ca, ownCertificate, ownKey] : [files.ca, files.cert, files.key];
  const [ca, cert, key] = paths.map((path) => (path ? readFileSync(path) : undefined));
  setProcessTls({ ca, cert, key, servername: files.servername });
}
