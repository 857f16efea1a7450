import type { Catalog, Subscription } from "@inverta/catalog";
import { inboxOf, readersAccount } from "@inverta/events";
import {
  type Gate,
  type Identity,
  isRefusal,
  type Logger,
  type NatsLink,
  OneAtATime,
  settlesWithin,
  sleep,
} from "@inverta/service";
import { encodeAuthorizationResponse, encodeUser } from "@nats-io/jwt";
import type { Msg } from "@nats-io/transport-node";
import { publishableFor, readableBy } from "./permissions.ts";

/** As the audit trail names a connection to NATS. */
const METHOD = "nats/Connect";
const WAITING_MAX = 256;
const REVIEW_MS = 1000;
const ANSWER_MS_MAX = 1000;
const CONNECTIONS_MAX = 65_536;
/** A connection shows in the server's list only once it has been let in. */
const ARRIVAL_MS_MAX = 30_000;

/** What the server asks, as far as it matters here. */
interface Question {
  user_nkey: string;
  server_id: { id: string };
  client_info: { id: number; host: string };
  connect_opts: { pass?: string; auth_token?: string };
}

interface Admitted {
  readonly server: string;
  readonly cid: number;
  readonly identity: Identity;
  readonly subscriptions: string;
  readonly timeMs: number;
}

interface Parts {
  readonly catalog: Catalog;
  readonly gate: Gate;
  /** A connection to NATS's system account. */
  readonly system: NatsLink;
  readonly issuerSeed: string;
  readonly log: Logger;
}

/**
 * Answers NATS's auth callout. NATS fixes a connection's permissions when it opens, so one whose token may now
 * read other subscriptions is closed, and its client connects again.
 */
export class Admissions {
  readonly #parts: Parts;
  readonly #admitted = new Map<string, Admitted>();
  /** No connection is let in on an older view of the subscriptions than a review has had. */
  readonly #turns = new OneAtATime();
  #subscriptions: Subscription[] = [];
  #waiting = 0;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  async answer(signal: AbortSignal): Promise<void> {
    const { system, log } = this.#parts;
    const questions = (await system.connection(signal)).subscribe("$SYS.REQ.USER.AUTH");
    signal.addEventListener("abort", () => questions.unsubscribe(), { once: true });
    for await (const question of questions)
      this.#answer(question).catch((err: unknown) => log.warn({ err }, "a NATS client could not be checked"));
    if (!signal.aborted) throw new Error("the NATS connection was closed");
  }

  async watch(signal: AbortSignal): Promise<void> {
    for (;;) {
      await this.#parts.system.connection(signal);
      await this.review();
      await this.#compareWithServers();
      await sleep(REVIEW_MS, signal);
    }
  }

  /** Closes the connections whose permissions are out of date. */
  review(): Promise<void> {
    return this.#turns.run(async () => {
      if (this.#admitted.size > 0) await this.#review();
    });
  }

  async #review(): Promise<void> {
    await this.#readSubscriptions();
    const readable = new Map<Identity, string>();
    const outdated = [...this.#admitted].filter(([, { identity, subscriptions }]) => {
      if (!readable.has(identity)) readable.set(identity, readableBy(identity, this.#subscriptions).join());
      return identity.refusal || readable.get(identity) !== subscriptions;
    });
    // One that cannot be closed now is then unknown, and so is tried again.
    for (const [key] of outdated) this.#admitted.delete(key);
    await Promise.allSettled(outdated.map(([, { server, cid }]) => this.#close(server, cid)));
  }

  async #answer(message: Msg): Promise<void> {
    // An empty answer refuses, and costs no signature.
    let answer = "";
    try {
      if (++this.#waiting > WAITING_MAX) return;
      // Only the server can publish in the system account, so its signature would prove nothing more.
      const [, claims = ""] = message.string().split(".");
      answer = await this.#admit(JSON.parse(Buffer.from(claims, "base64url").toString()).nats);
    } finally {
      this.#waiting--;
      message.respond(answer);
    }
  }

  async #admit({ user_nkey: user, server_id, client_info, connect_opts }: Question): Promise<string> {
    const { gate, issuerSeed } = this.#parts;
    const [server, cid, address] = [server_id.id, client_info.id, client_info.host];
    const token = connect_opts.pass || connect_opts.auth_token || undefined;
    let identity: Identity | undefined;
    try {
      identity = await gate.identities.identify({ token });
      if (identity.refusal) throw identity.refusal;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      await gate.auditor.refused({ user: identity?.name ?? "", address, method: METHOD }, error.rawMessage);
      return "";
    }

    const subscriptions = await this.#turns.run(async () => {
      // A new connection must not keep alive the inbox of one that had more rights.
      await this.#review();
      const names = readableBy(identity, this.#subscriptions);
      const admitted = { server, cid, identity, subscriptions: names.join(), timeMs: performance.now() };
      this.#admitted.set(`${server} ${cid}`, admitted);
      return names;
    });
    const request = JSON.stringify({ subscriptions });
    const entry = gate.auditor.entryOf({ user: identity.name, address, method: METHOD, request });
    await gate.auditor.record({ ...entry, endedAt: entry.time, outcome: "done" });

    const inboxes = token ? [inboxOf(token)] : [inboxOf(""), "_INBOX"];
    const permissions = {
      pub: { allow: publishableFor(subscriptions) },
      sub: { allow: inboxes.map((inbox) => `${inbox}.>`) },
    };
    const jwt = await encodeUser(identity.name, user, issuerSeed, permissions, { aud: readersAccount });
    return encodeAuthorizationResponse(user, server, issuerSeed, { jwt }, {});
  }

  /** Only cdc changes them, and it cannot while PostgreSQL is away, so the last list then still holds. */
  async #readSubscriptions(): Promise<void> {
    const reading = this.#parts.catalog.subscriptions.list();
    if (await settlesWithin(ANSWER_MS_MAX, reading))
      this.#subscriptions = await reading.catch(() => this.#subscriptions);
  }

  /** Forgets the connections that have ended, and closes those that an earlier run of cdc let in. */
  async #compareWithServers(): Promise<void> {
    const connection = await this.#parts.system.connection();
    const ask = JSON.stringify({ acc: readersAccount, limit: CONNECTIONS_MAX });
    const open = new Set<string>();
    const options = { strategy: "stall", maxWait: ANSWER_MS_MAX } as const;
    for await (const answer of await connection.requestMany("$SYS.REQ.SERVER.PING.CONNZ", ask, options)) {
      const { server, data } = answer.json<{
        server: { id: string };
        data?: { connections?: { cid: number }[] };
      }>();
      for (const { cid } of data?.connections ?? []) {
        open.add(`${server.id} ${cid}`);
        if (!this.#admitted.has(`${server.id} ${cid}`)) await this.#close(server.id, cid);
      }
    }
    for (const [key, { timeMs }] of this.#admitted)
      if (!open.has(key) && performance.now() - timeMs > ARRIVAL_MS_MAX) this.#admitted.delete(key);
  }

  async #close(server: string, cid: number): Promise<void> {
    const connection = await this.#parts.system.connection(AbortSignal.timeout(ANSWER_MS_MAX));
    await connection.request(`$SYS.REQ.SERVER.${server}.KICK`, JSON.stringify({ cid }), {
      timeout: ANSWER_MS_MAX,
    });
  }
}
