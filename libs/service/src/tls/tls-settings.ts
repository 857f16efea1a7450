import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { createSecureContext } from "node:tls";
import { type Setting, SettingError, type SettingValues, setting } from "../settings.ts";

const optionalText = (env: string, help: string): Setting<string> & { optional: true } =>
  setting.optional(setting.text({ env, help }));

export const tlsSettings = {
  tlsCertificate: optionalText(
    "INVERTA_TLS_CERTIFICATE",
    "A PEM file with the service's certificate and its chain. With it, every listener and every call to another service uses TLS.",
  ),
  tlsKey: optionalText("INVERTA_TLS_KEY", "A PEM file with that certificate's private key."),
  tlsCa: optionalText(
    "INVERTA_TLS_CA",
    "A PEM file with the authorities that issue the services' certificates, in place of those that Node trusts.",
  ),
  tlsServerName: optionalText(
    "INVERTA_TLS_SERVER_NAME",
    "The name that the services' certificates must have, in place of the host that is called.",
  ),
  tlsClientCa: optionalText(
    "INVERTA_TLS_CLIENT_CA",
    "A PEM file with the authorities that issue clients' certificates. With it, every client needs one (mutual TLS).",
  ),
  tlsClientCertificate: optionalText(
    "INVERTA_TLS_CLIENT_CERTIFICATE",
    "A PEM file with the certificate that is shown to other services, if that is not the service's own.",
  ),
  tlsClientKey: optionalText("INVERTA_TLS_CLIENT_KEY", "A PEM file with that certificate's private key."),
};

export type TlsSettings = Partial<SettingValues<typeof tlsSettings>>;

/** Named as Node's own options are. */
export interface ClientTls {
  readonly ca?: Buffer | undefined;
  readonly cert?: Buffer | undefined;
  readonly key?: Buffer | undefined;
  readonly servername?: string | undefined;
}

export interface ServerTls {
  readonly cert: Buffer;
  readonly key: Buffer;
  /** Present if clients need a certificate. */
  readonly ca: Buffer | undefined;
}

/** Reads and checks the files. Undefined without TLS. `declared` has the names by which an error calls them. */
export function loadTls(
  values: TlsSettings,
  declared: Partial<Declared> = {},
): { server: ServerTls; client: ClientTls } | undefined {
  const settings = { ...values, declared: { ...tlsSettings, ...declared } };
  const own = readPair(settings, "tlsCertificate", "tlsKey");
  if (!own) {
    if (settings.tlsClientCa) throw needs(settings, "tlsClientCa", "tlsCertificate");
    return undefined;
  }
  const server = { ...own, ca: readCertificates(settings, "tlsClientCa") };
  const shown = readPair(settings, "tlsClientCertificate", "tlsClientKey") ?? own;
  return {
    server,
    client: { ...shown, ca: readCertificates(settings, "tlsCa"), servername: settings.tlsServerName },
  };
}

type Key = keyof TlsSettings;
type Declared = Record<Key, { env: string }>;
type Named = TlsSettings & { declared: Declared };

function needs(settings: Named, given: Key, missing: Key): SettingError {
  return new SettingError(`${settings.declared[given].env} needs ${settings.declared[missing].env} as well`);
}

function readPair(settings: Named, certificate: Key, privateKey: Key): Omit<ServerTls, "ca"> | undefined {
  const [cert, key] = [readCertificates(settings, certificate), read(settings, privateKey)];
  if (!cert && !key) return undefined;
  if (!cert || !key)
    throw cert ? needs(settings, certificate, privateKey) : needs(settings, privateKey, certificate);
  try {
    createSecureContext({ cert, key });
  } catch {
    throw new SettingError(
      `${settings.declared[privateKey].env} must name the key of ${settings.declared[certificate].env}, in PEM and without a passphrase`,
    );
  }
  return { cert, key };
}

/** Node takes a file of authorities that holds none, and then trusts nobody without saying why. */
function readCertificates(settings: Named, key: Key): Buffer | undefined {
  const content = read(settings, key);
  try {
    if (content) new X509Certificate(content.toString());
  } catch {
    throw new SettingError(
      `${settings.declared[key].env} names ${settings[key]}, which holds no certificate in PEM`,
    );
  }
  return content;
}

function read(settings: Named, key: Key): Buffer | undefined {
  const path = settings[key];
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    // The path is not shown, since it may be a key that was pasted in its place.
    throw new SettingError(
      `${settings.declared[key].env} must name a file that can be read (${(error as NodeJS.ErrnoException).code})`,
    );
  }
}
