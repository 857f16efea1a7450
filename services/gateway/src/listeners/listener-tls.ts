import { SettingError } from "@inverta/service";
import { loadTls, type ServerTls, tlsSettings } from "@inverta/service/tls";
import { settings as declared, type GatewaySettings } from "../config.ts";

/** The gateway's own files, where it has them, or else the platform's. */
export function listenerTls(
  settings: GatewaySettings,
  platform: ServerTls | undefined,
): ServerTls | undefined {
  const { adatcpCertificate, adatcpKey, adatcpClientCa } = settings;
  if (!adatcpCertificate && !adatcpKey && !adatcpClientCa) return platform;
  const pair =
    adatcpCertificate || adatcpKey ? { tlsCertificate: adatcpCertificate, tlsKey: adatcpKey } : settings;
  try {
    return loadTls({
      tlsCertificate: pair.tlsCertificate,
      tlsKey: pair.tlsKey,
      tlsClientCa: adatcpClientCa ?? settings.tlsClientCa,
    })?.server;
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    // The platform's own files have been read already, so the fault is in these.
    throw new SettingError(
      error.message
        .replaceAll(tlsSettings.tlsCertificate.env, declared.adatcpCertificate.env)
        .replaceAll(tlsSettings.tlsKey.env, declared.adatcpKey.env)
        .replaceAll(tlsSettings.tlsClientCa.env, declared.adatcpClientCa.env),
    );
  }
}
