import { timingSafeEqual } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { Code, ConnectError } from "@connectrpc/connect";
import type { Access, Role, Token } from "@inverta/catalog";
import type { Logger } from "../log.ts";
import { settlesWithin, sleep } from "../loop.ts";
import type { FileId } from "./caller.ts";
import { type Credentials, hashToken, namesIn, type Principal, principalIn } from "./credentials.ts";
import { Identity } from "./identity.ts";
import { builtInRoles } from "./rights.ts";

/** Notifications usually come first. This bounds the delay when one is lost, and of an expiry. */
const RECHECK_MS = 1000;
/** Wrong tokens share look-ups, and so cause at most 50 a second. */
const REFRESH_GAP_MS = 20;
const REFRESH_WAIT_MS_MAX = 3000;

type Source = Pick<Access, "revision" | "snapshot">;

interface Known {
  readonly identity: Identity;
  readonly token: Token;
}

interface Options {
  readonly platformToken: string;
  readonly anonymousRole?: string | undefined;
  /** Without one, only the platform's token and the built-in roles are known. */
  readonly source?: Source | undefined;
  /** For a service that shows records without passwords and owners. */
  readonly guardedFiles?: (() => Promise<FileId[]>) | undefined;
  readonly log: Logger;
}

/** All tokens, in memory. It goes on with what it has while PostgreSQL is away. */
export class Identities {
  readonly platform = new Identity("platform", builtInRoles.slice(-1));
  readonly #anonymous = new Identity("anonymous");
  readonly #options: Options;
  readonly #platformHash: Buffer;
  #byId = new Map<string, Known>();
  #byHash = new Map<string | null, Known>();
  #byCertificate = new Map<string | null, Known>();
  /** For listeners that have a role and no token. */
  readonly #byRole = new Map<string, Identity>();
  #revision: string | undefined;
  #guarded: FileId[] = [];
  #isCurrent = false;
  #running: Promise<unknown> = Promise.resolve();
  #next: Promise<void> | undefined;

  constructor(options: Options) {
    this.#options = options;
    this.#platformHash = Buffer.from(hashToken(options.platformToken));
    this.#apply([], []);
  }

  /** A token counts first, then a certificate, and then the role for callers with neither. */
  async identify({ token, certificate, delegation }: Omit<Credentials, "address">): Promise<Identity> {
    const hash = token === undefined ? undefined : hashToken(token);
    if (this.#isPlatform(hash)) return delegation ? this.#delegate(principalIn(delegation)) : this.platform;
    const names = certificate && !hash ? namesIn(certificate) : [];
    const find = (): Identity | undefined => {
      const known = hash
        ? this.#byHash.get(hash)
        : names.map((name) => this.#byCertificate.get(name)).find(Boolean);
      if (known) endIfExpired(known);
      return known?.identity ?? (hash || this.#anonymous.refusal ? undefined : this.#anonymous);
    };

    let identity = find();
    const { source, anonymousRole } = this.#options;
    if (!identity && source && (hash || names.length > 0 || anonymousRole)) {
      // It may be newer than the last notification.
      const answered = await settlesWithin(REFRESH_WAIT_MS_MAX, this.refresh());
      identity = find();
      if (!identity && !(answered && this.#isCurrent))
        throw new ConnectError(
          "the token cannot be checked, since PostgreSQL is out of reach",
          Code.Unavailable,
        );
    }
    if (identity) return identity;
    throw new ConnectError(
      hash
        ? "the token is unknown, or has been revoked"
        : 'this call needs a token: "authorization: Bearer <token>"',
      Code.Unauthenticated,
    );
  }

  isDelegating({ token, delegation }: Omit<Credentials, "address">): boolean {
    return Boolean(delegation && token && this.#isPlatform(hashToken(token)));
  }

  /** How a gateway names the identity to a nucleus. */
  principalOf(identity: Identity): Principal {
    if (identity === this.platform) return { builtIn: "platform" };
    return identity === this.#anonymous ? { builtIn: "anonymous" } : { tokenName: identity.name };
  }

  /** Takes in all that was committed before this call. It never rejects. */
  refresh(): Promise<void> {
    this.#next ??= this.#running.then(() => {
      this.#next = undefined;
      const loading = this.#load();
      this.#running = loading.then(() => sleep(REFRESH_GAP_MS));
      return loading;
    });
    return this.#next;
  }

  async follow(signal: AbortSignal): Promise<void> {
    for (;;) {
      // Not awaited, since tokens must expire while PostgreSQL hangs.
      void this.refresh();
      await sleep(RECHECK_MS, signal);
      for (const known of this.#byId.values()) endIfExpired(known);
    }
  }

  #isPlatform(hash: string | undefined): boolean {
    return hash !== undefined && timingSafeEqual(Buffer.from(hash), this.#platformHash);
  }

  async #delegate(principal: Principal): Promise<Identity> {
    const find = (): Identity | undefined => {
      if ("role" in principal) return this.#byRole.get(principal.role);
      if ("builtIn" in principal) return principal.builtIn === "platform" ? this.platform : this.#anonymous;
      const known =
        "tokenName" in principal
          ? this.#byId.values().find(({ token }) => token.name === principal.tokenName)
          : principal.certificateNames.map((name) => this.#byCertificate.get(name)).find(Boolean);
      if (known) endIfExpired(known);
      return known?.identity;
    };
    if (!find()) await settlesWithin(REFRESH_WAIT_MS_MAX, this.refresh());
    const identity = find();
    if (identity) return identity;
    const problem =
      "role" in principal
        ? `there is no role ${principal.role}`
        : "tokenName" in principal
          ? `this database's platform has no token ${principal.tokenName}`
          : "no token stands for the client's certificate";
    throw new ConnectError(problem, this.#isCurrent ? Code.Unauthenticated : Code.Unavailable);
  }

  async #load(): Promise<void> {
    const { source, log } = this.#options;
    try {
      const guarded = (await this.#options.guardedFiles?.()) ?? [];
      if (!isDeepStrictEqual(guarded, this.#guarded)) {
        this.#guarded = guarded;
        for (const { identity } of [...this.#byId.values(), { identity: this.#anonymous }])
          identity.setGuarded(guarded);
      }
      if (source && (await source.revision()) !== this.#revision) {
        const { revision, roles, tokens } = await source.snapshot();
        this.#apply(roles, tokens);
        this.#revision = revision;
      }
      this.#isCurrent = true;
    } catch (error) {
      if (this.#isCurrent) log.warn({ err: error }, "tokens cannot be read, so the known ones stay valid");
      this.#isCurrent = false;
    }
  }

  #apply(defined: Role[], tokens: Token[]): void {
    const roles = new Map([...defined, ...builtInRoles].map((role) => [role.name, role]));
    const give = (identity: Identity, names: string[]): void => {
      identity.setGuarded(this.#guarded);
      const own = names.flatMap((name) => roles.get(name) ?? []);
      if (identity.refusal || !isDeepStrictEqual(own, identity.roles)) identity.setRoles(own);
    };

    const earlier = this.#byId;
    const all = tokens.map((token) => ({
      token,
      identity: earlier.get(token.id)?.identity ?? new Identity(token.name),
    }));
    this.#byId = new Map(all.map((known) => [known.token.id, known]));
    this.#byHash = new Map(all.map((known) => [known.token.hash, known]));
    this.#byCertificate = new Map(all.map((known) => [known.token.certificateName, known]));
    for (const known of all) if (!endIfExpired(known)) give(known.identity, known.token.roles);
    for (const [id, { identity }] of earlier) if (!this.#byId.has(id)) identity.end("has been revoked");

    for (const [name, identity] of this.#byRole) {
      if (roles.has(name)) continue;
      identity.end("has been revoked");
      this.#byRole.delete(name);
    }
    for (const name of roles.keys()) {
      const identity = this.#byRole.get(name) ?? new Identity(`adatcp:${name}`);
      this.#byRole.set(name, identity);
      give(identity, [name]);
    }

    const { anonymousRole = "" } = this.#options;
    if (roles.has(anonymousRole)) give(this.#anonymous, [anonymousRole]);
    else this.#anonymous.end("has been revoked");
  }
}

function endIfExpired({ identity, token }: Known): boolean {
  const hasExpired = token.expiresAt !== null && token.expiresAt.getTime() <= Date.now();
  if (hasExpired) identity.end("has expired");
  return hasExpired;
}
