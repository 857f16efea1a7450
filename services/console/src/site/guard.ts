// What keeps other sites, and whatever a record contains, from acting in a user's name.
import { isLoopback } from "@inverta/service/tls";
import type { Request } from "./http.ts";

const policy = [
  "default-src 'none'",
  ...["script", "style", "img", "connect", "frame"].map((kind) => `${kind}-src 'self'`),
  "form-action 'self'",
  "frame-ancestors 'self'",
  "base-uri 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

export const securityHeaders: Readonly<Record<string, string>> = {
  "content-security-policy": policy.join("; "),
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

/** Why a request is refused, if it is. A foreign host is a foreign page whose name was pointed at this machine. */
export function refusalOf({ headers }: Request, hosts: readonly string[]): string | undefined {
  const authority = String(headers[":authority"] ?? headers.host).toLowerCase();
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(authority) ?? [];
  const host = bracketed ?? plain ?? "";
  if (!isLoopback(host) && !hosts.includes(host))
    return "the console does not answer under this name; add it to INVERTA_CONSOLE_HOSTS";
  // The scheme may differ behind a proxy that ends TLS.
  if (headers.origin !== undefined && URL.parse(headers.origin)?.host !== authority)
    return "the console answers only its own pages";
  return undefined;
}
