import type { ClientTls } from "./tls-settings.ts";

let current: ClientTls | undefined;

/** A process belongs to one platform, so all its clients share these. Set them before the first is made. */
export function setProcessTls(tls: ClientTls | undefined): void {
  current = tls;
}

export function processTls(): ClientTls | undefined {
  return current;
}
