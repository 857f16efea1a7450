import { resolve } from "node:path";
import { errorMessage, PlatformError } from "./platform-error.ts";
import { loopback } from "./ports.ts";

/** What the platform's own clients use. All but the name are absolute paths. */
export interface TlsFiles {
  ca?: string | undefined;
  cert?: string | undefined;
  key?: string | undefined;
  servername?: string | undefined;
}

export interface PlatformTls {
  /** For the services. */
  settings: NodeJS.ProcessEnv;
  client: TlsFiles;
  server: { cert: string; key: string; clientCa: string | undefined };
}

const pathSettings = /^INVERTA_TLS_(?!SERVER_NAME$)/;

/** The TLS settings, with paths that mean the same in a process that runs in another folder. */
export function tlsEnvironment(environment: NodeJS.ProcessEnv = process.env): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(environment)
      .filter(([name, value]) => name.startsWith("INVERTA_TLS_") && value?.trim())
      .map(([name, value = ""]) => [name, pathSettings.test(name) ? resolve(value.trim()) : value.trim()]),
  );
}

/** Checks the user's certificates before anything starts, and makes this process use them. Undefined without TLS. */
export async function platformTls(): Promise<PlatformTls | undefined> {
  const settings = tlsEnvironment();
  if (Object.keys(settings).length === 0) return undefined;
  const { loadTls, readSettings, setProcessTls, tlsSettings } = await import("@inverta/service/tls");
  const given = readSettings(tlsSettings, settings);
  try {
    setProcessTls(loadTls(given)?.client);
  } catch (error) {
    throw new PlatformError(errorMessage(error));
  }
  const { tlsCertificate: cert, tlsKey: key, tlsClientCa: clientCa } = given;
  if (!cert || !key) return undefined;
  const shown = clientCa ? { cert: given.tlsClientCertificate ?? cert, key: given.tlsClientKey ?? key } : {};
  const client = { ...shown, ca: given.tlsCa, servername: given.tlsServerName };
  return { settings, client, server: { cert, key, clientCa } };
}

/** Where NATS and the services listen, and are called. PostgreSQL always stays on loopback. */
export async function platformHost(hasTls: boolean): Promise<string> {
  const host = process.env.INVERTA_HOST?.trim();
  if (!host) return loopback;
  if (!/^[\w.-]+$/.test(host) || host === "0.0.0.0")
    throw new PlatformError(
      "INVERTA_HOST must be the name or the IPv4 address at which clients reach this machine",
    );
  const { isLoopback } = await import("@inverta/service/tls");
  if (hasTls || isLoopback(host) || /^(true|1)$/i.test(process.env.INVERTA_ALLOW_PLAINTEXT_ON_NETWORK ?? ""))
    return host;
  throw new PlatformError(
    `INVERTA_HOST is ${host}, which is not a loopback address. Set INVERTA_TLS_CERTIFICATE and INVERTA_TLS_KEY, ` +
      "or INVERTA_ALLOW_PLAINTEXT_ON_NETWORK=true to send tokens and data unencrypted",
  );
}
