import { readFileSync } from "node:fs";
import type { Credentials, TlsOptions } from "../api/credentials.ts";
import { invalidInput } from "../failures.ts";
import type { LocalPlatform, TlsFiles } from "./local-platform.ts";

export interface Tls {
  ca?: Buffer | undefined;
  cert?: Buffer | undefined;
  key?: Buffer | undefined;
  servername?: string | undefined;
}

/** A service, and what is shown to it. */
export interface Peer {
  address: string;
  /** Empty for none. */
  token: string;
  tls: Tls | undefined;
  /** They go with the token. */
  headers?: Readonly<Record<string, string>>;
}

/** The service has turned the token down, so asking again is of no use. */
export class RefusedError extends Error {}

export function checkCredentials({ token = process.env.INVERTA_TOKEN?.trim() }: Credentials): void {
  if (token !== undefined && !(typeof token === "string" && /^[!-~]*$/.test(token)))
    throw invalidInput("a token is printable ASCII without blanks");
}

/** `local` is the platform that the address belongs to, if that is a local one. Its secrets go nowhere else. */
export function peerAt(address: string, given: Credentials, local: LocalPlatform | undefined): Peer {
  const own = typeof given.tls === "object" ? given.tls : readTls(environmentTls());
  const wanted = given.tls ?? Boolean(own ?? local?.tls);
  // A program with a certificate of its own must not gain the platform's rights unasked.
  const token =
    given.token ?? (process.env.INVERTA_TOKEN?.trim() || (own?.cert ? "" : (local?.token() ?? "")));
  if (!wanted) return { address, token, tls: undefined };
  const shared = readTls(own?.cert ? { ...local?.tls, cert: undefined, key: undefined } : local?.tls);
  const [ca, cert, key] = (["ca", "cert", "key"] as const).map((name) => {
    const content = own?.[name] ?? shared?.[name];
    return content === undefined ? undefined : Buffer.from(content);
  });
  return { address, token, tls: { ca, cert, key, servername: own?.servername ?? shared?.servername } };
}

function environmentTls(): TlsFiles {
  const { env } = process;
  return {
    ca: env.INVERTA_TLS_CA,
    cert: env.INVERTA_TLS_CLIENT_CERTIFICATE,
    key: env.INVERTA_TLS_CLIENT_KEY,
    servername: env.INVERTA_TLS_SERVER_NAME,
  };
}

function readTls(files: TlsFiles = {}): TlsOptions | undefined {
  if (!Object.values(files).some(Boolean)) return undefined;
  const [ca, cert, key] = [files.ca, files.cert, files.key].map((path) =>
    path ? readFileSync(path) : undefined,
  );
  return { ca, cert, key, servername: files.servername || undefined };
}
