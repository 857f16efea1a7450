import { create } from "@bufbuild/protobuf";
import { timestampFromMs, timestampMs } from "@bufbuild/protobuf/wkt";
import type { Client, ServiceImpl } from "@connectrpc/connect";
import {
  CaptureSchema,
  ClientProfileSchema,
  ClientService,
  type GatewaySession,
  GatewaySessionSchema,
  type ClientProfile as ProfileMessage,
} from "@inverta/api/gateway/v1/client";
import { nameCharactersMax, Response } from "@inverta/call";
import type { Catalog, ClientProfile } from "@inverta/catalog";
import { connectTo } from "@inverta/service";
import { processTls } from "@inverta/service/tls";
import type { Routes } from "../routing/routes.ts";
import { PAGES_MAX } from "../routing/translation.ts";
import type { User } from "../sessions/user.ts";
import type { Users } from "../sessions/users.ts";
import { checkName, checkRange, invalid, notFound } from "./refusals.ts";

const PROFILES_MAX = 1000;
const SESSIONS_LISTED_MAX = 10_000;
const PEER_MS_MAX = 3000;
const SECONDS_MAX = 1_000_000;

/** The call has had its effect, or may have had, or the transaction is gone. */
const neverRetried: number[] = [
  Response.ok,
  Response.partlyDone,
  Response.endOfFile,
  Response.backedOut,
  Response.subcommandFailed,
  Response.connectionLost,
  Response.ioError,
];

interface Parts {
  catalog: Catalog;
  routes: Routes;
  users: Users;
  token: string;
  /** The name in the gateways' certificate, if they reach each other by other hosts. */
  serverName: string | undefined;
  /** This gateway's, as the directory has it. */
  address(): string;
}

export function clientService({
  catalog,
  routes,
  users,
  token,
  serverName,
  address,
}: Parts): ServiceImpl<typeof ClientService> {
  const own = processTls();
  const tls = own && { ...own, servername: own.servername ?? serverName };
  const peers = new Map<string, Client<typeof ClientService>>();
  const askOthers = async <Answer>(
    ask: (peer: Client<typeof ClientService>) => Promise<Answer>,
  ): Promise<{ answers: Answer[]; unreachable: string[] }> => {
    const others = (await catalog.gateways.list())
      .map(({ managementAddress }) => managementAddress)
      .filter((other) => other !== address());
    for (const known of peers.keys()) if (!others.includes(known)) peers.delete(known);
    const settled = await Promise.allSettled(
      others.map((other) => {
        const peer = peers.get(other) ?? connectTo(ClientService, other, token, tls);
        peers.set(other, peer);
        return ask(peer);
      }),
    );
    return {
      answers: settled.flatMap((outcome) => (outcome.status === "fulfilled" ? [outcome.value] : [])),
      unreachable: others.filter((_, index) => settled[index]?.status === "rejected"),
    };
  };
  const options = { timeoutMs: PEER_MS_MAX };

  return {
    putClientProfile({ profile: given }) {
      const profile = profileFromMessage(given ?? create(ClientProfileSchema));
      return routes.change(async ({ profiles }, changes) => {
        checkRange(
          "the number of profiles",
          profiles.filter(({ job }) => job !== profile.job).length + 1,
          1,
          PROFILES_MAX,
        );
        await changes.putProfile(profile);
        return {};
      });
    },

    async listClientProfiles() {
      await routes.load();
      return { profiles: routes.state.profiles.map(({ job, settings }) => ({ job, ...settings })) };
    },

    removeClientProfile: ({ job }) =>
      routes.change(async ({ profiles }, changes) => {
        if (!profiles.some((profile) => profile.job === job)) throw notFound("no profile has that job name");
        await changes.removeProfile(job);
        return {};
      }),

    async listSessions({ onlyHere }) {
      const sessions = [...users.all.values().take(SESSIONS_LISTED_MAX)].map((user) =>
        sessionOf(user, address()),
      );
      if (onlyHere) return { sessions, total: users.all.size };
      const { answers, unreachable } = await askOthers((peer) =>
        peer.listSessions({ onlyHere: true }, options),
      );
      return {
        sessions: [...sessions, ...answers.flatMap((answer) => answer.sessions)].sort(
          (a, b) => a.gateway.localeCompare(b.gateway) || a.session - b.session,
        ),
        total: answers.reduce((sum, { total }) => sum + total, users.all.size),
        unreachable,
      };
    },

    async listCaptures({ onlyHere }) {
      const own = users.captures.all.map(({ timeMs, ...capture }) =>
        create(CaptureSchema, { ...capture, gateway: address(), time: timestampFromMs(timeMs) }),
      );
      if (onlyHere) return { captures: own };
      const { answers, unreachable } = await askOthers((peer) =>
        peer.listCaptures({ onlyHere: true }, options),
      );
      const captures = [...own, ...answers.flatMap((answer) => answer.captures)];
      return {
        captures: captures.sort((a, b) => (a.time && b.time ? timestampMs(a.time) - timestampMs(b.time) : 0)),
        unreachable,
      };
    },
  };
}

function sessionOf(user: User, gateway: string): GatewaySession {
  const { number, transport, principal } = user.surroundings;
  return create(GatewaySessionSchema, {
    gateway,
    session: number % 2 ** 32,
    transport,
    principal,
    job: user.job,
    user: user.names.user,
    profile: user.profile?.job,
    category: user.router.translation.category,
    calls: BigInt(user.calls),
    running: user.isRunning,
    idleSeconds: user.isRunning ? 0 : Math.floor((performance.now() - user.lastActiveMs) / 1000),
    openDatabases: user.router.transaction.databases,
    startTime: timestampFromMs(user.startedMs),
  });
}

function profileFromMessage({
  $typeName,
  $unknown,
  job,
  retries,
  ...settings
}: ProfileMessage): ClientProfile {
  if (!job || job.length > nameCharactersMax || /\p{Cc}/u.test(job))
    throw invalid(`a job name has 1 to ${nameCharactersMax} characters, and no control character`);
  checkRange(
    "a time limit in seconds",
    Math.max(settings.inactivitySeconds, settings.transactionSeconds),
    0,
    SECONDS_MAX,
  );
  checkRange("the number of retry rules", retries.length, 0, 5);
  checkRange("the number of pages", settings.pages.length, 0, PAGES_MAX);
  checkRange("the number of responses to capture", settings.captureResponses.length, 0, 255);
  if (settings.category) checkName("category", settings.category);
  for (const page of settings.pages) checkName("page", page);
  const rules = retries.map(({ response, subcode, count, delayMs, database, file }) => {
    if (neverRetried.includes(response))
      throw invalid(`a call that got response ${response} must not be repeated`);
    checkRange("the number of retries", count, 1, 1000);
    checkRange("the pause in milliseconds", delayMs, 0, 60_000);
    return { response, subcode, count, delayMs, database, file };
  });
  return { job, settings: { ...settings, retries: rules } };
}
