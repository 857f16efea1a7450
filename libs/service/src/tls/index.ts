export { isLoopback } from "../address.ts";
export { readSettings } from "../settings.ts";
export { processTls, setProcessTls } from "./process-tls.ts";
export { type ClientTls, loadTls, type ServerTls, type TlsSettings, tlsSettings } from "./tls-settings.ts";
