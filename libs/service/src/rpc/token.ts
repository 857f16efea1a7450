import { hash, timingSafeEqual } from "node:crypto";

/** Whether an `authorization` header carries the token. Digests are compared, so not even its length leaks. */
export function carriesToken(authorization: string | null | undefined, token: string): boolean {
  const offered = /^Bearer +(\S+)$/i.exec(authorization ?? "")?.[1];
  if (offered === undefined) return false;
  return timingSafeEqual(hash("sha256", offered, "buffer"), hash("sha256", token, "buffer"));
}
