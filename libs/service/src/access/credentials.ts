import { hash, randomBytes } from "node:crypto";
import type { PeerCertificate } from "node:tls";

/** What a call shows of its sender. */
export interface Credentials {
  readonly token?: string | undefined;
  /** Only one that the listener has verified. */
  readonly certificate?: PeerCertificate | undefined;
  /** Whom a gateway calls for. It counts only beside the platform's token. */
  readonly delegation?: string | undefined;
  /** The IP address. */
  readonly address: string;
}

export const DELEGATION_HEADER = "inverta-on-behalf-of";

/** The holder of a role, of a token, or of the token that a client certificate stands for. */
export type Principal =
  | { role: string }
  | { certificateNames: string[] }
  | { tokenName: string }
  | { builtIn: "platform" | "anonymous" };

export function delegationOf(principal: Principal): string {
  return Buffer.from(JSON.stringify(principal)).toString("base64url");
}

export function principalIn(delegation: string): Principal {
  return JSON.parse(Buffer.from(delegation, "base64url").toString());
}

/** The prefix lets a scanner for leaked secrets know one. */
export function generateToken(): string {
  return `inv_${randomBytes(24).toString("hex")}`;
}

/** A token is 192 random bits, so a slow or salted hash would add nothing. */
export function hashToken(token: string): string {
  return hash("sha256", token);
}

/** A header of another form counts as a wrong token, and never as none. */
export function tokenIn(authorization: string | null | undefined): string | undefined {
  if (!authorization || /^Bearer *$/i.test(authorization)) return undefined;
  return /^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? "";
}

/** The common name, then the DNS and URI alternative names. Node quotes an odd one, which so matches nothing. */
export function namesIn({ subject, subjectaltname = "" }: PeerCertificate): string[] {
  const alternatives = subjectaltname
    .split(", ")
    .flatMap((name) => /^(?:DNS|URI):([^"]+)$/.exec(name)?.[1] ?? []);
  return [subject?.CN ?? [], alternatives].flat();
}
