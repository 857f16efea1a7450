import { loadTls, type ServerTls } from "@inverta/service/tls";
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
  const { tlsCertificate, tlsKey } = pair;
  // The platform's own files have been read already, so any fault is in the gateway's.
  return loadTls(
    { tlsCertificate, tlsKey, tlsClientCa: adatcpClientCa ?? settings.tlsClientCa },
    {
      tlsCertificate: declared.adatcpCertificate,
      tlsKey: declared.adatcpKey,
      tlsClientCa: declared.adatcpClientCa,
    },
  )?.server;
}
